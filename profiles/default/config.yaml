# Snakemake reads this on every run.
__use_yte__: true
__definitions__:
  - from pkgutil import iter_modules

# One line for each job. Snakemake finds the plugin only where priorsr is installed.
?if "snakemake_logger_plugin_priorsr" in [each.name for each in iter_modules()]:
  logger: priorsr
# Stored results vouch for their own settings, inputs and code, so Snakemake's record of those is
# not asked.
rerun-triggers: [mtime, software-env]
# Each finished job leaves a timer that wakes the scheduler once a timespan, which by the default of
# 100/1s takes a good part of a core in a long run.
max-jobs-per-timespan: 500/5s
# Every job takes one core, so the integer program of the default scheduler has nothing to gain.
scheduler: greedy
