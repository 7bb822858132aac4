# What `make report` builds before it asks Snakemake for its own report.


rule report_contents:
    """Everything that the report shows. A failed check does not stop it."""
    input:
        PAPER_TABLES,
        PAPER_FIGURES,
        NETWORK_RESULTS,
        EXTENSION_RESULTS,
        EVIDENCE,
