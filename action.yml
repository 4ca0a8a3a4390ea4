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
    - name: Install Z3, and name this version
      id: version
      shell: bash
      run: |
        "$GITHUB_ACTION_PATH/scripts/setup.sh"
        echo "key=$("$GITHUB_ACTION_PATH/scripts/cache-key.sh")" >> "$GITHUB_OUTPUT"
        echo "$RUNNER_TEMP/bscheck/bin" >> "$GITHUB_PATH"
    - name: Restore bscheck
      id: restore
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/bscheck
        key: ${{ steps.version.outputs.key }}
    - name: Build bscheck
      if: steps.restore.outputs.cache-hit != 'true'
      shell: bash
      run: cargo install --locked --path "$GITHUB_ACTION_PATH" --root "$RUNNER_TEMP/bscheck"
    # Saved now, since actions/cache saves nothing in a job that goes on to fail.
    - name: Save bscheck
      if: steps.restore.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/bscheck
        key: ${{ steps.version.outputs.key }}
    - name: Run bscheck
      shell: bash
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_FORMAT: ${{ inputs.format }}
        INPUT_OUTPUT: ${{ inputs.output }}
      run: '"$GITHUB_ACTION_PATH/scripts/action.sh"'
