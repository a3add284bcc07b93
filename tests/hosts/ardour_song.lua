-- Makes an Ardour project of 24 mono tracks, each with turns.lua and Auricle, in the given folder.
-- Each row is a name, a colour, an azimuth and a distance.
local drums, low, guitars, keys, voices = 0xe8864aff, 0xd9534fff, 0x8fc95aff, 0x5aa9e8ff, 0xc98ae0ff
local song = {
  { "Lead vocal", voices, 0, 0.7 }, { "Bass", low, 30, 1 }, { "Kick", drums, 0, 2.4 },
  { "Snare", drums, 6, 2.6 }, { "Hi-hat", drums, 20, 2.8 }, { "Tom 1", drums, -10, 3 },
  { "Tom 2", drums, -20, 3 }, { "Overhead L", drums, 32, 4 }, { "Overhead R", drums, -32, 4 },
  { "Shaker", drums, 125, 1.6 }, { "Tambourine", drums, -130, 2 }, { "Guitar 1", guitars, 62, 2 },
  { "Guitar 2", guitars, -62, 2 }, { "Acoustic", guitars, 85, 1.2 }, { "Solo", guitars, -40, 1.4 },
  { "Piano", keys, 100, 3.5 }, { "Organ", keys, -100, 4 }, { "Pad", keys, 180, 6 },
  { "Strings", keys, 150, 7 }, { "Synth", keys, -155, 5 }, { "Backing 1", voices, 165, 1.5 },
  { "Backing 2", voices, 180, 1.5 }, { "Backing 3", voices, -165, 1.5 }, { "Choir", voices, 0, 9 },
}

AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(arg[1], "project", 48000)
for number, row in ipairs(song) do
  local name, colour, azimuth, distance = table.unpack(row)
  local track = session:new_audio_track(1, 2, nil, 1, name,
    ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
  track:set_strict_io(ARDOUR.config():get_strict_io())
  track:set_name(name)
  track:presentation_info_ptr():set_color(colour)
  local turns = ARDOUR.LuaAPI.new_luaproc(session, "Turns")
  track:add_processor_by_index(turns, 0, nil, true)
  ARDOUR.LuaAPI.set_processor_param(turns, 0, number - 1)
  local auricle = ARDOUR.LuaAPI.new_plugin(session, "Auricle", ARDOUR.PluginType.VST3, "")
  assert(track:add_processor_by_index(auricle, 1, nil, true) == 0, "Ardour refused the layout")
  local plugin, values = auricle:to_insert():plugin(0), { Azimuth = azimuth, Distance = distance }
  for index = 0, plugin:parameter_count() - 1 do
    local value = values[plugin:parameter_label(index)]
    if value then assert(ARDOUR.LuaAPI.set_processor_param(auricle, index, value)) end
  end
end
ARDOUR.LuaAPI.usleep(300000)
Session:save_state("", false, false, false, false, false)
close_session()
