# conda env create -f environment.yml, run in this folder. It adds Quarto and JupyterLab to fdrkit.
name: fdrkit
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  # pip's quarto-cli downloads its program from GitHub, which a closed network cannot reach.
  - quarto
  - pip
  - pip:
      - .[lab,office,cluster]
