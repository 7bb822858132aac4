# For a machine whose own Python is too old or too new. Conda brings Python, and the packages have the
# versions in requirements.lock, as they do under `make`. In this folder:
#
#     conda env create --file environment.yaml
#     conda activate noisy-consensus
#     snakemake --cores 8
name: noisy-consensus
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13
  - make
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .
