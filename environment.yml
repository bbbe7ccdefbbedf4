# conda env create -f environment.yml, in a checkout. pip supplies the pinned packages.
name: wtalib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
