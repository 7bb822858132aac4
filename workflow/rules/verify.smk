# A check records its result and succeeds. Only `verify` fails, so Snakemake deletes no evidence.

SIMULATIONS = expand("results/checks/simulation-{part}.parquet", part=["star", "path", "complete", "models"])
PROBES = expand("results/probes/{name}.parquet", name=["spectra", "limits", "examples", "commutators"])
EVIDENCE = ["results/claims.csv", "results/verdicts.html", *multiext("figures/simulation", ".pdf", ".png")]


rule check_enumeration:
    """The solver against Theorem 1 summed over every pattern."""
    output:
        table("checks/enumeration", "enumeration", "Checks"),
    log:
        "results/logs/check_enumeration.log",
    group:
        "compute"
    threads: 1
    resources:
        **needs(),
    params:
        **job("verify/check_enumeration", "seed"),
    shell:
        command()


rule check_simulation:
    """The exact index against simulations."""
    output:
        "results/checks/simulation-{part}.parquet",
    log:
        "results/logs/check_simulation/{part}.log",
    group:
        "compute"
    threads: 1
    resources:
        **needs(),
    params:
        **job("verify/check_simulation", "seed", part=lambda wildcards: wildcards.part),
    shell:
        command()


rule check_literature:
    """Failing links against another group's results."""
    output:
        "results/checks/literature.parquet",
    log:
        "results/logs/check_literature.log",
    group:
        "compute"
    threads: 1
    resources:
        **needs(),
    params:
        **job("verify/check_literature"),
    shell:
        command()


rule compare_tables:
    """The fresh tables against the published ones."""
    input:
        fresh=expand("results/{name}.parquet", name=experiments.PAPER),
        expected=lambda wildcards: [source(f"workflow/expected/{name}.csv") for name in experiments.PAPER],
    output:
        "results/checks/published.parquet",
    log:
        "results/logs/compare_tables.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("verify/compare_tables", changed=changed_settings),
    shell:
        command("fresh", "expected")


rule probe_claims:
    """What the claims need beyond the figures' tables."""
    output:
        PROBES,
    log:
        "results/logs/probe_claims.log",
    group:
        "compute"
    threads: 1
    resources:
        **needs(),
    params:
        **job("verify/probe_claims", "activation", "gain"),
    shell:
        command()


rule judge_claims:
    """A verdict on each claim of the paper."""
    input:
        evidence=[
            *expand("results/{name}.parquet", name=experiments.PAPER),
            *PROBES,
            "results/checks/enumeration.parquet",
        ],
        simulation=SIMULATIONS,
    output:
        table("claims", "claims", "Checks"),
    log:
        "results/logs/judge_claims.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("verify/judge_claims"),
    shell:
        command("evidence", "simulation")


rule plot_simulation:
    """The simulated error, settling on J."""
    input:
        table=SIMULATIONS[:3],
    output:
        figure("simulation", "Checks"),
    log:
        "results/logs/plot_simulation.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("verify/plot_simulation"),
    shell:
        command("table")


rule summarise:
    """Every check in one table, and the summary for the terminal and for the report."""
    input:
        claims="results/claims.parquet",
        checks=[
            *expand("results/checks/{name}.parquet", name=["published", "enumeration", "literature"]),
            *SIMULATIONS,
        ],
    output:
        shown("results/checks.csv", "checks", "Checks"),
        "results/summary.txt",
        "results/verdicts.html",
    log:
        "results/logs/summarise.log",
    group:
        "present"
    threads: 1
    resources:
        **needs(),
    params:
        **job("verify/summarise"),
    shell:
        command("claims", "checks")


rule verify:
    """The figures, the verdicts and the checks. It fails if a check does."""
    input:
        checks="results/checks.csv",
        summary="results/summary.txt",
        built=[*PAPER_TABLES, *PAPER_FIGURES, *EVIDENCE],
    output:
        "results/checks/passed.txt",
    log:
        "results/logs/verify.log",
    localrule: True
    params:
        **job("verify/verify"),
    shell:
        command("checks", "summary")


if Path.cwd() == ROOT.resolve():  # never into an installed copy

    rule publish:
        """Make the fresh tables the published ones. They are no outputs, or `verify` would rebuild them."""
        input:
            fresh=expand("results/{name}.csv", name=experiments.PAPER),
        log:
            "results/logs/publish.log",
        localrule: True
        params:
            **job("verify/publish", folder="workflow/expected", used=experiments.used(SETTINGS)),
        shell:
            command("fresh", output=False)
