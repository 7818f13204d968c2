# Prints each Rust example of the given pages and sources as a function. `cargo check` takes those, while
# doctests would need every dependency built.

BEGIN { print "#![allow(unused)]" }

FILENAME ~ /\.rs$/ && !sub(/^ *\/\/[\/!] ?/, "") { next }

/^```/ {
  if (is_rust) print "}; }"
  is_rust = !in_block && ($0 == "```rust" || FILENAME ~ /\.rs$/ && $0 ~ /^```(no_run)?$/)
  in_block = !in_block
  # A closure takes its type from a last line such as `Ok::<(), E>(())`.
  if (is_rust) printf "fn %s_%d() { || {\n", name(FILENAME), FNR
  next
}

is_rust {
  sub(/^ *#( |$)/, "")
  print
}

function name(path) {
  gsub(/[^A-Za-z0-9]/, "_", path)
  return tolower(path)
}
