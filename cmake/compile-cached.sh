#!/usr/bin/env bash
# Usage: compile-cached.sh CCACHE SOURCE BUILD COMPILER ARGUMENT...
#
# ccache hashes the paths of the sources, relative to the build folder. Through the link BUILD/checkout, those are the
# same wherever the two folders lie.
ccache=$1 source=$2/ build=$3/
arguments=("$4")
for argument in "${@:5}"; do
  case $argument in
    "$source"* | -I"$source"*) arguments+=("${argument%%"$source"*}${build}checkout/${argument#*"$source"}") ;;
    *) arguments+=("$argument") ;;
  esac
done
CCACHE_BASEDIR=$build CCACHE_NOHASHDIR=1 exec "$ccache" "${arguments[@]}"
