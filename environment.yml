# conda env create -f environment.yml, in a checkout. pip supplies the packages, at the
# pinned versions: "-c" only chooses versions, and installs no development tool.
name: wtalib
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c requirements-dev.txt
      - -e .
