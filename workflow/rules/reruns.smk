# Whether a job runs is decided by what its stored files hold. These tell Snakemake the verdict.

from snakemake.logging import logger
from snakemake.settings.enums import RerunTrigger

from priorsr_paper.reruns import clock
from priorsr_paper.reruns.ledger import Ledger
from priorsr_paper.tools.summary import Summary

if workflow.is_main_process or not clock.CLOCK.is_file():
    with without_traceback():
        clock.wind()


@cache
def ledger():
    asked = workflow.dag_settings
    forced = [*asked.forcerun, *(asked.targets if asked.forcetargets else ())]
    return Ledger(
        logger.info,
        forced={form(name) for name in forced for form in (str, os.path.relpath, os.path.abspath)},
        code=set(asked.rerun_triggers) != {RerunTrigger.MTIME},
        accept=workflow.touch,
        dry=workflow.dryrun,
    )


def inputs_of(job_for):
    """The job's inputs and the clock. They are `ancient` if its outputs hold, and else are news."""

    def files(wildcards):
        with without_traceback():
            job = job_for(*wildcards_of(wildcards))
            # A cluster's node is sent only jobs that must run.
            holds = not workflow.is_main_process or ledger().holds(job)
            if not holds and not workflow.dryrun:
                clock.put_behind(job.outputs)
        mark = (lambda path: ancient(local(path))) if holds else local
        named = {key: [mark(each.outputs[0]) for each in job.inputs[key]] for key in job.inputs}
        return named | {"clock": mark(str(clock.CLOCK))}

    return files


def wildcards_of(wildcards):
    return [wildcards[key] for key in ("experiment", "variant", "batch") if key in wildcards.keys()]


def ticket_of(job_for):
    """The file of the job's settings. Snakemake does not track a parameter that takes `output`."""

    def file(wildcards, output):
        with without_traceback():
            return in_file(job_for(*wildcards_of(wildcards)).ticket)

    return file


def listing(name):
    """A parameter that names an input's files to the job, however many they are."""
    return lambda wildcards, input: in_file([str(path) for path in getattr(input, name)])


def start_summary():
    global SUMMARY
    verdicts = ledger().verdicts
    SUMMARY = Summary(figures_folder(), [path for job in verdicts for path in job.outputs])
    stale = {path for job, holds in verdicts.items() if not holds for path in job.outputs}
    figures = set(pictures(*drawn(*IN_PAPER), *SKETCHES))
    asked = {path for job in verdicts for path in job.outputs}
    if IN_PAPER and figures <= asked and (awaited := stale & {*figures, *CLAIMS}):
        what = "figures and claims.md" if asked >= set(CLAIMS) else "figures"
        ready = f"The paper's {what} are ready in {FIGURES}/."
        logger.info("The paper comes first.", extra={"awaited": awaited, "announcement": ready})


def print_summary():
    if not workflow.touch:
        for line in SUMMARY.lines():
            logger.info(line)
