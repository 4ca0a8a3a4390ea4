name: bscheck
description: Finds soundness bugs in big-step semantics and their type systems

inputs:
  paths:
    description: Spec files and folders, one a line
    default: .
  command:
    description: "`test` honours `expect` lines; `check` fails on any counterexample"
    default: test
  args:
    description: More flags, separated by spaces, such as `--size 9 --timeout 600`
    default: ""
  format:
    description: github, text, json, sarif, junit, html or latex
    default: github
  output:
    description: A file for the report, instead of the log
    default: ""

runs:
  using: composite
  steps:
    - name: Install bscheck
      shell: bash
      run: |
        "$GITHUB_ACTION_PATH/scripts/setup.sh"
        cargo install --locked --path "$GITHUB_ACTION_PATH" --root "$RUNNER_TEMP/bscheck"
        echo "$RUNNER_TEMP/bscheck/bin" >> "$GITHUB_PATH"
    - name: Run bscheck
      shell: bash
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_FORMAT: ${{ inputs.format }}
        INPUT_OUTPUT: ${{ inputs.output }}
      run: '"$GITHUB_ACTION_PATH/scripts/action.sh"'
