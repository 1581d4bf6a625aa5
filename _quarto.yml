# `quarto render` makes a gallery of reports on simulated data, and `quarto render NOTEBOOK -P inputs:FILE` one report.
# `fdrkit audit` takes its formats and styling from here too.
project:
  type: default
  output-dir: _output
  execute-dir: project
  pre-render: [style/tidy.py, style/gallery.py]
  post-render: [style/tidy.py, style/gallery.py]
  render:
    - index.qmd
    - "notebooks/*/*.ipynb"

# It exists only while the gallery is being made.
metadata-files: [fdrkit-gallery/_settings.yml]

execute:
  enabled: true
  # A kernel that is kept would remember the last run's parameters.
  daemon: false
  echo: false
  warning: false

lang: en
# fdrkit applies the logo and the colour of _brand.yml itself, alike under both renderers, and fetches no fonts.
brand: false
filters:
  - style/report.lua

format:
  html:
    theme: none
    minimal: true
    css: style/report.css
    embed-resources: true
    html-math-method: mathml
  typst:
    papersize: a4
    margin:
      x: 2cm
      y: 2cm
    fontsize: 10.5pt
    # Before the title, because a page rule after it would start a new page.
    include-in-header: style/report.typ
    # Quarto's template resets these settings.
    include-before-body:
      text: "#set par(justify: false, leading: 0.55em)"
