#!/bin/sh
# Adds EdgeScope, where it lies, to your application menu, and opens EDF files with it.
# `install.sh --remove` undoes that. Neither needs root.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/edgescope.desktop
icon=$data/icons/hicolor/scalable/apps/edgescope.svg
types=$data/mime/packages/edgescope.xml
link=$HOME/.local/bin/edgescope

mkdir -p "${entry%/*}" "${icon%/*}" "${types%/*}" "${link%/*}"
if [ "${1:-}" = --remove ]; then
  rm -f "$entry" "$icon" "$types"
  if [ "$(readlink "$link")" = "$here/edgescope" ]; then rm "$link"; fi
else
  cp "$here/edgescope.svg" "$icon"
  cp "$here/edgescope-mime.xml" "$types"
  { grep -v '^Exec=' "$here/edgescope.desktop"; printf 'Exec="%s/edgescope" %%f\n' "$here"; } > "$entry"
  if [ ! -e "$link" ]; then ln -sf "$here/edgescope" "$link"; fi
  echo "EdgeScope is in your application menu. Keep this folder where it is."
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "${entry%/*}"; fi
