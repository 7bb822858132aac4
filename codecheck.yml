---
# `make verify` writes every file of the manifest. No CODECHECK has taken place, so the fields that a
# codechecker fills in (codechecker, report, certificate) are absent.
version: https://codecheck.org.uk/spec/config/1.0/

paper:
  title: On the influence of noise in randomized consensus algorithms
  authors:
    - name: Renato Vizuete
    - name: Paolo Frasca
    - name: Elena Panteley
  reference: https://arxiv.org/abs/2006.05753

manifest:
  - file: figures/fig1_activation.pdf
    comment: Figure 1 of the paper
  - file: figures/fig2_star.pdf
    comment: Figure 2 of the paper
  - file: figures/fig3_path.pdf
    comment: Figure 3 of the paper
  - file: figures/fig4_grids.pdf
    comment: Figure 4 of the paper
  - file: figures/fig5_complete.pdf
    comment: Figure 5 of the paper
  - file: figures/fig6_erdos_renyi.pdf
    comment: Figure 6 of the paper
  - file: figures/fig7_p_sweep.pdf
    comment: Figure 7 of the paper
  - file: results/star.csv
    comment: The numbers of Figure 2
  - file: results/path.csv
    comment: The numbers of Figure 3
  - file: results/grid.csv
    comment: The numbers of Figure 4
  - file: results/complete.csv
    comment: The numbers of Figure 5
  - file: results/erdos_renyi.csv
    comment: The numbers of Figure 6
  - file: results/p_sweep.csv
    comment: The numbers of Figure 7
  - file: results/claims.csv
    comment: A verdict on each claim of the paper
  - file: results/checks.csv
    comment: The result of each independent check, and of the comparison with our own stored tables
  - file: figures/simulation.pdf
    comment: The simulation that checks the exact index
