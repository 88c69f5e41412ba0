rule aggregate:
    """Score an experiment against the truth and write its two tables."""
    input:
        unpack(inputs_of(aggregate_job)),
    output:
        scores=f"{RESULTS}/aggregate/{{experiment}}.h5",
        page=in_report(f"{RESULTS}/aggregate/{{experiment}}.html", "table", "tables"),
        csv=[
            in_report(f"{FIGURES}/data/{{experiment}}.csv", "table", "CSV"),
            in_report(f"{FIGURES}/data/{{experiment}}_k.csv", "table", "CSV of P(k)"),
        ],
    log:
        f"{RESULTS}/logs/aggregate/{{experiment}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/aggregate/{{experiment}}.tsv"
    wildcard_constraints:
        experiment=names_where(lambda entry: "_k" in entry.tables),
    priority: paper_first(0)
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=ticket_of(aggregate_job),
        draws=listing("draws"),
        answers=listing("answers"),
        caption=for_caption,
    shell:
        "python -m priorsr_paper.stages.aggregate --draws {params.draws} --answers {params.answers}"
        " --scores {output.scores:q} --page {output.page:q} --csv {output.csv:q}"
        " --job {params.job:q} --log {log:q}"


# The other kinds of experiment have one table each.
use rule aggregate as aggregate_study with:
    output:
        scores=f"{RESULTS}/aggregate/{{experiment}}.h5",
        page=in_report(f"{RESULTS}/aggregate/{{experiment}}.html", "table", "tables"),
        csv=in_report(f"{FIGURES}/data/{{experiment}}.csv", "table", "CSV"),
    wildcard_constraints:
        experiment=names_where(lambda entry: "_k" not in entry.tables),
    localrule: True
