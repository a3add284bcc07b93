-- Makes an Ardour project in the given folder that delivers ambiX. Two mono tracks, each with
-- signal.lua and Auricle Ambisonic, feed a master bus of 16 channels, and Auricle Surround on a
-- bus after that decodes it. With "monitor" after the folder, the field has a bus of its own
-- instead, and the master is stereo and gets the decoded sound.

local has_monitor = arg[2] == "monitor"
AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(arg[1], "project", 48000)
local last, normal = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal

local function add_auricle(route, name, place, values)
	local auricle = ARDOUR.LuaAPI.new_plugin(session, name, ARDOUR.PluginType.VST3, "")
	assert(route:add_processor_by_index(auricle, place, nil, true) == 0, "Ardour refused the layout")
	local plugin = auricle:to_insert():plugin(0)
	for index = 0, plugin:parameter_count() - 1 do
		local value = values[plugin:parameter_label(index)]
		if value then assert(ARDOUR.LuaAPI.set_processor_param(auricle, index, value)) end
	end
end

local function new_bus(name, outputs)
	local flag = ARDOUR.PresentationInfo.Flag.AudioBus
	local bus = session:new_audio_route(16, outputs, nil, 1, name, flag, last):front()
	bus:set_strict_io(ARDOUR.config():get_strict_io())
	return bus
end

-- Ardour gives every strip a panner, which would mix the channels together.
local function connect(from, to)
	from:panner_shell():set_bypassed(true)
	from:output():disconnect_all(nil)
	for channel = 0, 15 do
		from:output():audio(channel):connect(to:input():audio(channel):name())
	end
end

local field = session:master_out()
if has_monitor then
	field = new_bus("ambiX", 16)
else
	for _ = 3, 16 do
		field:input():add_port("", nil, ARDOUR.DataType("audio"))
		field:output():add_port("", nil, ARDOUR.DataType("audio"))
	end
end

local monitor = new_bus("Listening", 2)
add_auricle(monitor, "Auricle Surround", 0, { Ambisonics = 1 })
if not has_monitor then monitor:output():disconnect_all(nil) end
connect(field, monitor)

for _, place in ipairs { { Azimuth = 60, Elevation = 20 }, { Azimuth = -130, Gain = -6 } } do
	local track = session:new_audio_track(1, 2, nil, 1, "source", last, normal, true):front()
	-- Strict I/O gives any plugin on a mono track two outputs at most.
	track:set_strict_io(false)
	track:add_processor_by_index(ARDOUR.LuaAPI.new_luaproc(session, "Signal"), 0, nil, true)
	add_auricle(track, "Auricle Ambisonic", 1, place)
	connect(track, field)
end

ARDOUR.LuaAPI.usleep(300000)
Session:save_state("", false, false, false, false, false)
close_session()
