# What the checks of installed programs share. Source it; it makes $scratch.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export RunAnalyzers=false

quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }; }
vector_bits() { grep -rhoP '"VectorBits":\K\d+' "$1"; }

# does_main_job COMMAND...: in an empty folder, it gives the light curve that the build gives, on vectors as wide.
does_main_job() (
    cd "$(mktemp -d -p "$scratch")"
    "$@" --version
    quietly "$@" simulate --out sample
    quietly "$@" run sample --prf sample/prf --out installed --format csv
    quietly "$JOINTPHOT" run sample --prf sample/prf --out built --format csv
    test -s installed/index.html
    cmp built/lightcurves/*_lc.csv installed/lightcurves/*_lc.csv
    [ "$(vector_bits installed)" = "$(vector_bits built)" ]
    [ "$(vector_bits installed)" -ge 128 ]
)
