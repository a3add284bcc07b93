"""Plays a WAV file through a VST3 in pedalboard, and reports the latency that it declares."""

import argparse
from pathlib import Path

from pedalboard import VST3Plugin
from pedalboard.io import AudioFile


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bundle")
    parser.add_argument("input")
    parser.add_argument("output")
    parser.add_argument("--restore", type=Path, help="a .vstpreset to load first")
    parser.add_argument("--save", type=Path, help="where to write a .vstpreset afterwards")
    parser.add_argument("--active", action="store_true", help="play silence before restoring")
    parser.add_argument("--azimuth", type=float)
    parser.add_argument("--block", type=int, default=512)
    args = parser.parse_args()

    plugin = VST3Plugin(args.bundle)
    with AudioFile(args.input) as file:
        dry, rate = file.read(file.frames), file.samplerate
    if args.active:
        plugin.process(0 * dry, rate, buffer_size=args.block, reset=False)
    if args.restore:
        plugin.preset_data = args.restore.read_bytes()
    if args.azimuth is not None:
        plugin.parameters["azimuth"].raw_value = (args.azimuth + 180) / 360  # type: ignore[attr-defined]
    wet = plugin.process(dry, rate, buffer_size=args.block, reset=not args.active)
    with AudioFile(args.output, "w", rate, len(wet), bit_depth=32) as output:
        output.write(wet)
    if args.save:
        args.save.write_bytes(plugin.preset_data)
    print(plugin.reported_latency_samples)


if __name__ == "__main__":
    main()
