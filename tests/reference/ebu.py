"""The EBU's ADM renderer, `ear`, as a reference that shares nothing with Auricle.

objects FOLDER       writes ADM files, and beside each the first-order field that ear reads in it
harmonics AZ EL ...  prints ambiX's 16 gains for each direction, as JSON
"""

import json
import random
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any

import lxml.etree
import numpy as np
from ear.core import hoa
from ear.core.objectbased.conversion import point_cart_to_polar
from ear.core.objectbased.renderer import InterpretObjectMetadata
from ear.core.renderer_common import BlockProcessingChannel
from ear.core.select_items import select_rendering_items
from ear.fileio import openBw64, openBw64Adm
from ear.fileio.adm import elements
from ear.fileio.adm.builder import ADMBuilder
from ear.fileio.adm.chna import populate_chna_chunk
from ear.fileio.adm.generate_ids import generate_ids
from ear.fileio.adm.xml import adm_to_xml
from ear.fileio.bw64.chunks import ChnaChunk, FormatInfoChunk
from scipy.io import wavfile

RATE = 48_000
FRAMES = 3 * RATE
OBJECTS = 6
LEVEL = 0.25


def harmonics(azimuth: float, elevation: float, count: int) -> Any:
    orders, degrees = hoa.from_acn(np.arange(count))
    return hoa.sph_harm(orders, degrees, np.radians(azimuth), np.radians(elevation), hoa.norm_SN3D)


def position(dice: random.Random, last: Any, is_cartesian: bool, leaps: bool) -> Any:
    """Ramps are kept short, as ear fades between two places where Auricle travels."""
    if is_cartesian:
        reach = 2.0 if leaps else 0.15
        across, up = (np.clip(at + dice.uniform(-reach, reach), -1, 1) for at in (last.X, last.Z))
        front = dice.choice([-1.0, 1.0]) if leaps else last.Y
        return elements.ObjectCartesianPosition(X=float(across), Y=front, Z=float(up))
    reach = 180.0 if leaps else 15.0
    azimuth = (last.azimuth + dice.uniform(-reach, reach) + 180) % 360 - 180
    elevation = np.clip(last.elevation + dice.uniform(-reach, reach) / 3, -60, 60)
    return elements.ObjectPolarPosition(azimuth=azimuth, elevation=float(elevation))


def blocks(dice: random.Random, is_cartesian: bool) -> list[Any]:
    """Jumps, short ramps, whole ramps, changes of gain and gaps, for two seconds."""
    place = (
        elements.ObjectCartesianPosition(X=0.0, Y=1.0, Z=0.0)
        if is_cartesian
        else elements.ObjectPolarPosition(azimuth=175.0, elevation=0.0)
    )
    made, now, gain = [], Fraction(0), 1.0
    while now < 2:
        kind = dice.choice(["jump", "short", "ramp", "gain", "gap"])
        duration = Fraction(dice.randrange(5000, 20_000), 100_000)
        if kind == "gain":
            gain = dice.uniform(0.2, 2.0)
        else:
            place = position(dice, place, is_cartesian, leaps=kind in ("jump", "gap"))
        now += Fraction(kind == "gap", 20)
        jump = elements.JumpPosition(
            flag=kind in ("jump", "short"),
            interpolationLength=Fraction(1, 50) if kind == "short" else None,
        )
        timing = {"rtime": now, "duration": duration, "jumpPosition": jump}
        made.append(
            elements.AudioBlockFormatObjects(
                position=place, cartesian=is_cartesian, gain=gain, **timing
            )
        )
        now += duration
    return made


def write(path: Path, sounding: int) -> None:
    """All objects are described, and one has a constant on its track."""
    builder, dice = ADMBuilder(), random.Random(1)
    builder.create_programme(audioProgrammeName="Mix")
    builder.create_content(audioContentName="All")
    for index in range(OBJECTS):
        item = builder.create_item_objects(
            index, f"Object {index}", block_formats=blocks(dice, is_cartesian=index % 2 == 1)
        )
        item.audio_object.start = Fraction(index, 10)
    generate_ids(builder.adm)
    chna, samples = ChnaChunk(), np.zeros((FRAMES, OBJECTS))
    populate_chna_chunk(chna, builder.adm)
    samples[:, sounding] = LEVEL
    form = FormatInfoChunk(formatTag=1, channelCount=OBJECTS, sampleRate=RATE, bitsPerSample=24)
    axml = lxml.etree.tostring(adm_to_xml(builder.adm))
    with openBw64(str(path), "w", chna=chna, formatInfo=form, axml=axml) as file:
        file.write(samples)


def first_order_gains(metadata: Any) -> Any:
    block = metadata.block_format
    place = block.position
    azimuth, elevation = (
        point_cart_to_polar(place.X, place.Y, place.Z)[:2]
        if block.cartesian
        else (place.azimuth, place.elevation)
    )
    return block.gain * harmonics(azimuth, elevation, 4)


def field_of(path: Path) -> Any:
    """By ear's reader and ear's own timing of the blocks."""
    field = np.zeros((FRAMES, 4))
    with openBw64Adm(str(path)) as file:
        samples = next(file.iter_sample_blocks(FRAMES))
        for item in select_rendering_items(file.adm):
            timing = InterpretObjectMetadata(first_order_gains)
            track = samples[:, item.track_spec.track_index]
            BlockProcessingChannel(item.metadata_source, timing).process(RATE, 0, track, field)
    return field


def main(command: str, words: list[str]) -> None:
    if command == "harmonics":
        angles = np.array(words, dtype=float).reshape(-1, 2)
        print(json.dumps([harmonics(pair[0], pair[1], 16).tolist() for pair in angles]))
        return
    for index in range(OBJECTS):
        path = Path(words[0], f"{index}.wav")
        write(path, index)
        wavfile.write(path.with_name(f"{index}-field.wav"), RATE, field_of(path).astype("f4"))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
