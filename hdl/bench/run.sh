# Written by comseg. Builds the bench with a design and runs each set of vectors. The Makefile describes its variables.
set -e
here=$(pwd)
. ./defaults.sh

fail() {
  printf 'comseg: %s\n' "$*" >&2
  exit 2
}

# Prints the full paths that a name or a pattern has from one folder, and fails if it has none.
paths_from() (
  cd "$1" 2> /dev/null || exit 1
  case $2 in /*) base= ;; *) base=$1/ ;; esac
  IFS=
  if [ -e "$2" ]; then set -- "$2"; else set -- $2; fi
  [ -e "$1" ] || exit 1
  for path; do printf '%s\n' "$base$path"; done
)

# Prints the paths of the user's list of shell words, one a line, or else those of the default list.
locate() {
  start=$here
  if [ -n "$1" ]; then start=${STARTED_IN:-$here}; fi
  set -f
  eval "set -- ${1:-$2}"
  set +f
  for item; do
    paths_from "$start" "$item" || paths_from "$here" "$item" || fail "cannot find $item from $start or from $here"
  done
}

# The build goes in a scratch folder, since Verilator refuses a path with a space, and Icarus data under an accent.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 3' HUP INT TERM
ln -s "$here/data" "$work/data"

TOP=${TOP:-$default_top}
locate "$SOURCES" "$default_sources" > "$work/sources"
locate "$INCLUDES" "$default_includes" > "$work/includes"
run_dir=$(locate "$RUN_DIR" "$default_run_dir")

# Each of these two builds the bench, and defines `simulate`, which runs it on the data of one set.
build_verilog() {
  case $TOP in *[!A-Za-z0-9_$]*) fail "TOP must be the name of a module, not $TOP" ;; esac
  # The words of TOP's own text, without comments and without the port names of its instances.
  while IFS= read -r file; do cat "$file"; echo; done < "$work/sources" |
    sed -e 's://.*::' -e 's/\.[A-Za-z_][A-Za-z0-9_$]*//g' | tr -cs 'A-Za-z0-9_$' '\n' |
    awk -v top="$TOP" '$0 == "endmodule" { inside = 0 } inside { print }
      last == "module" && $0 == top { inside = 1 } { last = $0 }' > "$work/words"
  has() {
    for word; do grep -qxF -e "$word" "$work/words" || return 1; done
  }
  if [ -z "$PORTS" ]; then
    PORTS=mapped
    if ! has "$mapped_port" && has com seg; then PORTS=plain; fi
  fi
  if [ -z "$PARAMETERS" ]; then
    PARAMETERS=no
    if [ -z "$SOURCES" ] || has parameter $parameter_names; then PARAMETERS=yes; fi
  fi

  eval "set -- ${DEFINES:-$default_defines}"
  for define; do
    shift
    case $define in *=*) set -- "$@" "-D$define" ;; *) set -- "$@" "-D$define=1" ;; esac
  done
  set -- "$@" "-DCOMSEG_TOP=$TOP" "-I$here"
  case $PORTS in mapped) ;; plain) set -- "$@" -DCOMSEG_PLAIN_PORTS ;; *) fail "PORTS must be mapped or plain" ;; esac
  case $PARAMETERS in yes) ;; no) set -- "$@" -DCOMSEG_NO_PARAMETERS ;; *) fail "PARAMETERS must be yes or no" ;; esac
  while IFS= read -r folder; do set -- "$@" "-I$folder"; done < "$work/includes"
  while IFS= read -r file; do set -- "$@" "-I${file%/*}" "$file"; done < "$work/sources"
  set -- "$@" "-I$run_dir" "$here/bench.v"

  # Each simulator's first argument is the language. The config's flags follow comseg's own.
  case $SIM in
    icarus)
      tool=iverilog newer=-g2012 older='-g2005 -gno-xtypes -mv2009' flags=$icarus_flags
      # Icarus has one language for a whole design.
      if grep -qi '\.sv$' "$work/sources"; then language=systemverilog; fi
      # With no `timescale Icarus counts in seconds.
      echo '+timescale+1ns/1ps' > "$work/options"
      build() { iverilog -o "$work/bench.vvp" -s comseg_bench -c "$work/options" "$@"; }
      simulate() { eval 'vvp -n "$work/bench.vvp" "+vectors=$1" +comseg_mark_reset' "$plusargs"; } ;;
    verilator)
      tool=verilator newer=+1800-2017ext+v older=+1364-2005ext+v flags=$verilator_flags
      build() {
        MAKEFLAGS= verilator --binary --timing -j 0 --no-MMD --Mdir "$work/obj" --top-module comseg_bench -o bench \
          --timescale 1ns/1ps -Wno-fatal -Wno-lint -Wno-style -Wno-BLKANDNBLK -Werror-MODDUP --assert \
          --x-assign unique --x-initial unique "$@"
      }
      # Without the limit, an error before the first reset would end the simulation.
      settings="+verilator+rand+reset+2 +verilator+error+limit+2000000000 +comseg_mark_reset"
      simulate() { eval '"$work/obj/bench" $settings "+verilator+seed+$SEED" "+vectors=$1"' "$plusargs"; } ;;
    *) fail "SIM must be icarus or verilator, not $SIM" ;;
  esac
  eval "set -- $flags" '"$@"'
  case $language in verilog-2005) newer=$older ;; systemverilog) older=$newer ;; esac
  command -v $tool > /dev/null || fail "$tool is not on the PATH. Install it, or choose another SIM"

  cd "$run_dir"
  # As in `comseg run`, Verilog-2005 comes first.
  if ! build $older "$@" > /dev/null 2>&1 && ! build $newer "$@" > "$work/build.log" 2>&1; then
    cat "$work/build.log" >&2
    fail "$tool cannot compile $TOP with the bench. Its ports are connected in $here/dut.vh"
  fi
}

# A design's own ports are always the ones connected, since their types are part of dut.vhd.
build_vhdl() {
  [ "$SIM" = ghdl ] || fail "this bench is in VHDL, so SIM must be ghdl, not $SIM"
  command -v ghdl > /dev/null || fail "ghdl is not on the PATH. Install it"
  case $TOP in *[!A-Za-z0-9_\(\)]*) fail "TOP must be the name of an entity, not $TOP" ;; esac
  [ -z "$DEFINES" ] || fail "VHDL has no macros, so it takes no DEFINES"
  [ "${PORTS:-mapped}" = mapped ] || fail "for a VHDL design PORTS must be mapped"
  edits="/^  dut : /s/work\.[A-Za-z0-9_()]*/work.$TOP/"
  case ${PARAMETERS:-yes} in
    yes) ;;
    no) edits="$edits; /^  dut : /s/ generic map .* port map / port map /" ;;
    *) fail "PARAMETERS must be yes or no" ;;
  esac
  sed "$edits" dut.vhd > "$work/dut.vhd"
  [ -z "$SOURCES" ] || source_libraries=$shared_library top_library=$shared_library forced_order=

  cd "$run_dir"
  for standard in $ghdl_standards; do
    mkdir "$work/$standard"
    if analyse_vhdl > "$work/$standard/log" 2>&1; then
      simulate() { eval 'run_ghdl -r "$top_library" comseg_bench "-gVECTORS=$1" -gMARK_RESET=true --max-stack-alloc=0 --ieee-asserts=disable-at-0' "$ghdl_run_options"; }
      return
    fi
  done
  for standard in $ghdl_standards; do echo "With $standard:"; cat "$work/$standard/log"; done >&2
  fail "ghdl cannot compile $TOP with the bench. Its ports are connected in $here/dut.vhd"
}

# Runs one of GHDL's commands on one library.
run_ghdl() {
  command=$1 library=$2
  shift 2
  eval "ghdl $command $standard $ghdl_flags" '"--workdir=$work/$standard" "-P$work/$standard" "--work=$library" "$@"'
}

# Tells GHDL which file has which unit, so that it can find their order. The last library serves all further files.
import_sources() {
  set -- $source_libraries
  while IFS= read -r file; do
    run_ghdl -i "$1" "$file" || return 1
    [ $# = 1 ] || shift
  done < "$work/sources"
}

# A forced order, which decides between architectures, has the number and the library of each source.
analyse_vhdl() {
  for source in $forced_order; do
    run_ghdl -a "${source#*:}" "$(sed -n "${source%:*}p" "$work/sources")" || return 1
  done
  [ -n "$forced_order" ] || import_sources || return 1
  run_ghdl -i "$top_library" "$here/logic.vhd" "$work/dut.vhd" "$here/bench.vhd" || return 1
  run_ghdl -m "$top_library" comseg_bench
}

SIM=${SIM:-$default_sim}
if [ "$default_sim" = ghdl ]; then build_vhdl; else build_verilog; fi

# How Icarus, Verilator and GHDL print an $error or a failed assertion.
DESIGN_ERROR='^ERROR: .+:[0-9]+: |\] %Error: .+:[0-9]+: Assertion failed in |:@[0-9]+[a-z]+:\([a-z ]+ error\): '

count=0
for name in ${VECTORS:-$default_vectors}; do
  status=0
  simulate "$work/data/$name" > "$work/log" 2>&1 < /dev/null || status=$?
  awk -v prefix="$work/data/" '/^- .*Verilog \$finish|^-Info: .*error\+limit|^comseg: reset has ended$/ { next }
    /: comseg ends the simulation$/ { exit }
    { at = index($0, prefix); print at ? substr($0, 1, at - 1) substr($0, at + length(prefix)) : $0 }' "$work/log"
  if grep -q 'comseg: FAIL ' "$work/log"; then exit 1; fi
  if [ "$design_errors" = fail ] && sed -n '/comseg: reset has ended$/,$p' "$work/log" | grep -Eq "$DESIGN_ERROR"; then
    echo "comseg: FAIL $name: the design reported an error after its reset"
    exit 1
  fi
  # The VHDL bench can stop only by failing an assertion.
  if grep -q ': comseg ends the simulation$' "$work/log"; then status=0; fi
  if [ $status != 0 ] || ! grep -q 'comseg: PASS ' "$work/log"; then
    echo "comseg: FAIL $name: the simulation ended before the vectors did"
    exit 1
  fi
  count=$((count + 1))
done
[ $count -gt 0 ] || fail "VECTORS names no vectors"
echo "comseg: $TOP passed on $SIM ($count of $count)"
