# The settings that keycomp's rules need. Snakemake reads this file by itself.
keep-going: true
# keycomp has its own lock, which dies with its process.
nolock: true
rerun-incomplete: true
# The stamps are dated by content, so no other trigger is needed.
rerun-triggers: mtime
scheduler: greedy
