#set document(date: none)
#set page(paper: "a4", margin: 2cm, numbering: "1")
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en")
#let horizontalrule = line(length: 100%)
#let divider = () => horizontalrule
$for(include-before)$
$include-before$
$endfor$

$body$
