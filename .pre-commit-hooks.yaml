- id: bscheck
  name: bscheck
  description: Checks every spec against its `expect` lines
  entry: bscheck test
  language: rust
  files: \.spec$
  # A changed file can break the specs that import it, so all are checked.
  pass_filenames: false
  args: [.]
