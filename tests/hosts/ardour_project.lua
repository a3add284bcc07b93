-- Makes an Ardour project with one track as the Add Track dialog makes it, Strict I/O included.
-- signal.lua plays on it, and with one or two channels a lane moves Azimuth from left to right.
-- Arguments: the project's folder, the track's channels and the plugin's name. With only the
-- first, the project is opened and saved again. With "set", a name and a value after the first,
-- that parameter is set in between.
local folder, channels, name = arg[1], tonumber(arg[2]), arg[3]

AudioEngine:set_backend("None (Dummy)", "", "")
if channels then
  local session = create_session(folder, "project", 48000)
  local track = session:new_audio_track(channels, 2, nil, 1, "source",
    ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
  track:set_strict_io(ARDOUR.config():get_strict_io())
  assert(track:strict_io(), "Strict I/O is no longer Ardour's default")
  track:add_processor_by_index(ARDOUR.LuaAPI.new_luaproc(session, "Signal"), 0, nil, true)
  local auricle = ARDOUR.LuaAPI.new_plugin(session, name, ARDOUR.PluginType.VST3, "")
  assert(not auricle:isnil(), "Ardour did not find Auricle")
  assert(track:add_processor_by_index(auricle, 1, nil, true) == 0, "Ardour refused the layout")
  -- Ardour passes on the editor's changes only for the parameters that it lists.
  local plugin, listed = auricle:to_insert():plugin(0), {}
  for index = 0, plugin:parameter_count() - 1 do
    listed[plugin:parameter_label(index)] = index
  end
  assert(listed["Azimuth"] == 0 and listed["Quality"] and listed["OSC Port"] and listed["Set Revision"])

  local _, points = ARDOUR.LuaAPI.plugin_automation(auricle, 0)
  points:add(Temporal.timepos_t(0), 90, false, false)
  points:add(Temporal.timepos_t(96000), -90, false, false)
  auricle:to_automatable():automation_control(Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, 0), false)
    :set_automation_state(channels > 2 and ARDOUR.AutoState.Off or ARDOUR.AutoState.Play)
else
  load_session(folder, "project")
  if arg[2] == "set" then
    local auricle = Session:route_by_name("source"):nth_plugin(1)
    local plugin = auricle:to_insert():plugin(0)
    for index = 0, plugin:parameter_count() - 1 do
      if plugin:parameter_label(index) == name then
        assert(ARDOUR.LuaAPI.set_processor_param(auricle, index, tonumber(arg[4])))
      end
    end
    ARDOUR.LuaAPI.usleep(300000)
  end
end
Session:save_state("", false, false, false, false, false)
close_session()
