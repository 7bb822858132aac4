from snakemake.utils import min_version

min_version("9.27")
OWN_DEFAULT = workflow.default_target is None  # an importer's first rule stays its default


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/compute.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/networks.smk"
include: "workflow/rules/verify.smk"
include: "workflow/rules/extensions.smk"
include: "workflow/rules/report.smk"


rule figures:
    """The paper's seven figures, and one for each of your own networks."""
    default_target: OWN_DEFAULT
    input:
        # The figures are tracked, so without the tables a fresh clone would have nothing to do.
        PAPER_TABLES,
        PAPER_FIGURES,
        NETWORK_RESULTS,


rule extensions:
    """The figures that go beyond the paper."""
    input:
        EXTENSION_RESULTS,


if workflow.is_main_process and not IMPORTED:

    include: "workflow/rules/run.smk"


if ONLY_REPORTING:

    rule whatever_is_built:
        """What `snakemake --report` shows when it is given no target."""
        default_target: OWN_DEFAULT
        input:
            drawn.built(map(str, rules.report_contents.input)),
