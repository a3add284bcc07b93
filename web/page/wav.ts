// Writes a WAV file of 32-bit floats, which cannot clip.

export function wavFile(channels: Float32Array[], sampleRate: number): Blob {
  const [frames, frameBytes] = [channels[0]?.length ?? 0, 4 * channels.length];
  const view = new DataView(new ArrayBuffer(44 + frames * frameBytes));
  const header = [
    ["RIFF", view.byteLength - 8, "WAVE"],
    ["fmt ", 16, 3 | (channels.length << 16), sampleRate, sampleRate * frameBytes, frameBytes | (32 << 16)],
    ["data", frames * frameBytes],
  ];
  header.flat().forEach((field, index) => {
    if (typeof field === "number") view.setUint32(4 * index, field, true);
    else new TextEncoder().encodeInto(field, new Uint8Array(view.buffer, 4 * index, 4));
  });
  channels.forEach((samples, channel) => {
    samples.forEach((sample, frame) => view.setFloat32(44 + frame * frameBytes + 4 * channel, sample, true));
  });
  return new Blob([view], { type: "audio/wav" });
}
