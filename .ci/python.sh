#!/usr/bin/env bash
# Lints the Python, builds the package's wheel, and tests it as installed.
#
#   .ci/python.sh                   Builds the last commit from its git URL, as a user's pip would
#   .ci/python.sh ./planner/python  Builds the working tree
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
source=${1:-git+file://$root@$(git rev-parse HEAD)#subdirectory=planner/python}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

[ -x target/python/bin/pip ] || python3 -m venv target/python
PATH=$root/target/python/bin:$PATH
export PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1
pip install --quiet maturin mypy pytest ruff polars pyarrow -r examples/sumo/requirements.txt

# The benchmarks of release 1.1 are left as they are.
mapfile -t files < <(git ls-files '*.py' '*.pyi' |
  grep -Ev '^planner/benches/(city|common|enders|green|quality|scale|solvers|taxis)\.py$')
settings=planner/python/pyproject.toml
ruff check --no-cache --config $settings "${files[@]}"
ruff format --no-cache --config $settings --check "${files[@]}"
mypy --config-file $settings --cache-dir target/mypy planner/python/{matchplan,benches} examples/sumo

# The checkout's build folder spares compiling the dependencies whose features PyO3 leaves alone.
CARGO_TARGET_DIR=$root/target pip wheel --quiet --no-build-isolation --no-deps --no-cache-dir --wheel-dir "$work" "$source"
pip install --quiet --force-reinstall --no-deps "$work"/matchplan-*-abi3-*.whl

cd "$work"
pytest --quiet -p no:cacheprovider "$root/planner/python/tests"
python -m mypy.stubtest matchplan._native

ln -s "$root/examples" .
awk '/^```/ { inside = $0 == "```python"; next } inside' "$root/docs/live.md" | python - >/dev/null
python "$root/planner/python/benches/calls.py"
python examples/sumo/compare.py --logged 4 --unseen 2 --tuning 1
