# Your logo and your colour, on every report of this project. The logo is a PNG, JPEG or SVG file in this folder.
# logo: logo.png
color:
  primary: "#0b5d91"
