# shellcheck shell=bash
# The `need_` functions find the tools that the scripts need, and install those that are missing,
# saying so first. Source this from the top of the checkout. docs/building.md lists the variables.

source scripts/lib/system.sh
source scripts/lib/rust.sh
source scripts/lib/trunk.sh
source scripts/lib/test-tools.sh
