# snakemake --profile workflow/profiles/slurm, with the extra `slurm` installed. See docs/how-to/cluster.md.
executor: slurm
jobs: 50 # submissions at a time
cores: 8 # the most that one submission asks for: lower it if your nodes have fewer
latency-wait: 30 # shared file systems show new files late
group-components: # how many chains of small jobs share a submission
  read: 50
  compute: 50
  present: 50
