# Snakemake applies this to every run. It looks for it only here, in profiles/ beside the Snakefile.
rerun-incomplete: true  # resume after a killed run
scheduler: greedy  # the default scheduler takes longer than most of these jobs
# The stamps compare settings and inputs, and act through `mtime`. `code` sees a change in a rule's command.
rerun-triggers: [mtime, code]
