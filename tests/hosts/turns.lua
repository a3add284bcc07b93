-- An Ardour processor. In a bounce it plays one impulse, a quarter of a second after the track
-- before. While the song stands still it ticks, so that the editor has levels to show.
ardour { ["type"] = "dsp", name = "Turns" }

function dsp_ioconfig() return { { audio_in = -1, audio_out = -1 } } end

function dsp_params() return { { ["type"] = "input", name = "Turn", min = 0, max = 99, default = 0 } } end

function dsp_run(_, outputs, frames)
  local turn = CtrlPorts:array()[1]
  local samples, impulse = outputs[1]:array(), 12000 * (turn + 1) - Session:transport_sample()
  ARDOUR.DSP.memset(outputs[1], 0, frames)
  if not Session:transport_rolling() then
    samples[1] = 0.5 ^ (1 + turn % 5)
  elseif impulse >= 0 and impulse < frames then
    samples[math.floor(impulse) + 1] = 0.5
  end
end
