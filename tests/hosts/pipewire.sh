# Starts a PipeWire whose home is the current folder, plays in.wav into the sink that is named, and
# records what reaches the headphones in heard.wav. Run it under dbus-run-session.
set -eu
export HOME="$PWD" XDG_CONFIG_HOME="$PWD/.config" XDG_STATE_HOME="$PWD/state" XDG_RUNTIME_DIR="$PWD/run"
unset PIPEWIRE_REMOTE PIPEWIRE_RUNTIME_DIR
mkdir -m 700 run
started=
trap 'kill $started; wait' EXIT

start() {
  "$@" >&2 &
  started="$started $!"
}

wait_for() {
  for _ in $(seq 300); do
    if "$@" >/dev/null 2>&1; then return; fi
    sleep 0.1
  done
  echo "waited in vain for: $*" >&2
  exit 1
}

is_linked() {
  pw-link --links | grep -F -- "-> $1"
}

start pipewire
wait_for pw-cli info 0
# Long blocks, so that a busy machine drops none.
pw-metadata -n settings 0 clock.force-quantum 8192 >/dev/null
pw-cli create-node adapter '{ factory.name = support.null-audio-sink node.name = headphones
  media.class = Audio/Sink object.linger = true audio.position = [ FL FR ] priority.session = 9000 }'
start wireplumber
wait_for is_linked headphones:playback_FR
start pw-record --format f32 --rate 48000 --channels 2 --target headphones \
  --properties '{ stream.capture.sink = true node.name = recorder }' heard.wav
wait_for is_linked recorder:input_FR
timeout 60 pw-play --format f32 --channel-map FL,FR,FC,LFE,RL,RR,SL,SR --target "$1" in.wav
sleep 1
kill -s INT $!
wait $! || true
started="${started% *}"
