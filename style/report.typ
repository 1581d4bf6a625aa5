// _brand.yml replaces this colour.
#let fdrkit-accent = state("fdrkit-accent", rgb("#0b5d91"))
#let fdrkit-colours(status) = (
  plain: (fdrkit-accent.final(), fdrkit-accent.final().lighten(92%)),
  alert: (rgb("#b3261e"), rgb("#fdecea")),
  caution: (rgb("#8a6100"), rgb("#fff3d1")),
  accepted: (rgb("#8a6100"), rgb("#fff3d1")),
  pass: (rgb("#00724f"), rgb("#e3f4ed")),
).at(status, default: (rgb("#55626f"), rgb("#eef0f3")))
#let fdrkit-caption(body) = text(size: 0.92em, fill: rgb("#44505c"), body)
#let fdrkit-title(body) = block(below: 0.9em, text(size: 2em, weight: "bold", body))
#let fdrkit-head(lines, logo) = grid(columns: (1fr, auto), column-gutter: 1em, lines, {
  set image(width: 3.6cm, height: 1.6cm, fit: "contain")
  logo
})
#let fdrkit-box(status, body) = context block(
  width: 100%, inset: (x: 10pt, y: 9pt), above: 1.2em, breakable: status == "plain",
  fill: fdrkit-colours(status).at(1), stroke: (left: 3.5pt + fdrkit-colours(status).at(0)), body,
)
#let fdrkit-headline(body) = block(below: 0.9em, text(size: 1.35em, body))
#let fdrkit-first-page(body) = text(size: 1.1em, body)
#let fdrkit-outcome(status, body) = context box(
  inset: (x: 5pt), outset: (y: 2.5pt), radius: 6pt, fill: fdrkit-colours(status).at(1),
  text(size: 0.92em, fill: fdrkit-colours(status).at(0), weight: "bold", body),
)
#let fdrkit-high(body) = text(fill: rgb("#9a5200"), weight: "bold", body)
#let fdrkit-links(body) = block(above: 1.4em, {
  show link: it => it + h(1.2em)
  body
})
// The lines come cut to length, each but the last with the shell's continuation.
#let fdrkit-command(..lines) = block(
  width: 100%, inset: (x: 8pt, y: 6pt), fill: luma(244), breakable: lines.pos().len() > 8,
  text(font: "DejaVu Sans Mono", size: 8.4pt, lines.pos().map(box).join(linebreak())),
)
#let fdrkit-contents = {
  pagebreak(weak: true)
  block(below: 1.6em, text(size: 0.92em, outline(title: none, depth: 1)))
}
#let fdrkit-table(is-long, body) = block(above: 1.2em, below: 1.2em, breakable: is-long, body)
// A picture has the size that it was drawn at, unless the page is smaller.
#let fdrkit-figure(body) = block(width: 100%, breakable: false, {
  show box: it => if it.body != none and it.body.func() == image { h(1fr) + it + h(1fr) } else { it }
  body
})

#set page(foreground: context if query(<fdrkit-simulated>).len() > 0 {
  place(top, block(width: 100%, inset: 7pt, fill: rgb("#b3261e"), align(center, text(fill: white, weight: "bold")[
    SIMULATED DATA
  ])))
})
#set par(justify: false, spacing: 0.85em, leading: 0.55em)
#set text(hyphenate: false)
#set list(spacing: 0.6em)
#show link: it => context if type(it.dest) == location { it } else { text(fill: fdrkit-accent.final(), underline(it)) }
#show heading: it => context text(fill: fdrkit-accent.final(), it)
#show heading: set block(above: 1.4em, below: 0.8em)
#show figure.where(kind: table): set block(breakable: true)
#set table(inset: (x: 6pt, y: 4.2pt), stroke: (_, y) => (bottom: if y == 0 { 0.8pt } else { 0.3pt + luma(200) }))
#show figure.where(kind: table): it => align(left, it.body)
#show table: set text(size: 0.92em)
#show table.cell.where(y: 0): strong
