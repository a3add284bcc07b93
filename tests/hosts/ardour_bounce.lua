-- Exports the whole of the project in the given folder, as bounce.wav in the second.
-- The third argument is the id of an export preset.
AudioEngine:set_backend("None (Dummy)", "", "")
load_session(arg[1], "project")
local export, first, last = Session:simple_export(), Session:current_start_sample(), Session:current_end_sample()
print("frames " .. (last - first))
io.stdout:flush()
export:set_folder(arg[2])
export:set_name("bounce")
export:set_range(first, last)
assert(export:set_preset(arg[3]) and export:check_outputs() and export:run_export())
close_session()
