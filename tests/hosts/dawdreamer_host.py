"""Plays a WAV file through a VST3 in DawDreamer twice, and writes both bounces side by side."""

import argparse

import dawdreamer
import numpy
from pedalboard.io import AudioFile


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bundle")
    parser.add_argument("input")
    parser.add_argument("output")
    parser.add_argument("--set-bus", action="store_true", help="say how many inputs there are")
    parser.add_argument("--set", nargs=2, action="append", default=[], metavar=("NAME", "SHARE"))
    args = parser.parse_args()

    with AudioFile(args.input) as file:
        dry, rate = file.read(file.frames), file.samplerate
    engine = dawdreamer.RenderEngine(rate, 512)
    engine.set_bpm(90.0)
    plugin = engine.make_plugin_processor("auricle", args.bundle)
    if args.set_bus:
        plugin.set_bus(len(dry), 2)
    indices = {each["name"]: each["index"] for each in plugin.get_parameters_description()}
    for name, share in args.set:
        plugin.set_parameter(indices[name], float(share))
    engine.load_graph([(engine.make_playback_processor("source", dry), []), (plugin, ["source"])])

    with AudioFile(args.output, "w", rate, 4, bit_depth=32) as output:
        bounces = []
        for _ in range(2):
            engine.render(dry.shape[1] / rate)
            bounces.append(engine.get_audio().copy())
        output.write(numpy.vstack(bounces))


if __name__ == "__main__":
    main()
