---@meta ptlua.core
-- What the C side offers to ptlua's own Lua, beyond the public API. This file only describes it: see src/bind.
-- Functions that can fail for reasons outside the program return nil and a message, as Lua's `io` does.
-- luacheck: no unused args

local core = {}

---@type string
core.version = ""

-- Errors and messages

---Raises an error at the line of the user's code, however many of ptlua's own functions lie between.
---@param message string
function core.fail(message) end

---"unknown field 'raduis' (did you mean 'radius'?)", or with all the names where none is near.
---@param noun string
---@param word string
---@param names string[]
---@return string message
---@return string? nearest
function core.describe_unknown(noun, word, names) end

---A value, for "got ...". A number comes out in full, with a point in every locale.
---@param value any
---@return string
function core.describe(value) end

---Prints a warning on standard error, once for each text.
---@param message string
function core.warn(message) end

---Prints a line on standard error, unless quiet.
---@param message string
function core.note(message) end

---Gets or sets --quiet.
---@param quiet? boolean
---@return boolean
function core.quiet(quiet) end

---Opens a progress bar; hold it in a `<close>` variable. Renders within it show no bar of their own.
---@param label string
---@return ptlua.Progress
function core.progress(label) end

---@class ptlua.Progress
---@field update fun(self, fraction: number, note?: string, next?: number) inner renders move it on towards `next`
---@field close fun(self)

---Whether SIGINT or SIGTERM has come. Code that catches errors lets them pass when it has.
---@return boolean
function core.interrupted() end

---Forgets a SIGINT.
function core.dismiss_interrupt() end

-- Objects

---The names of an object's type ("sphere") and family ("node" or "material"); nil for any other value.
---@param value any
---@return string? name
---@return string? family
function core.type(value) end

---Whether the user has set this field, rather than left it to its default or to be worked out.
---@param object userdata
---@param name string
---@return boolean
function core.is_given(object, name) end

---Every type and table of options, in order and by name.
---@return table<integer|string, ptlua.Declaration>
function core.declarations() end

---@class ptlua.Declaration
---@field name string
---@field label string the call that takes the fields
---@field family? string
---@field help string
---@field fields ptlua.FieldDeclaration[]
---@field positional boolean the fields may be listed in order, without their names
---@field methods string[]
---@field functions table<string, function> the methods by name, but for `close`

---@class ptlua.FieldDeclaration
---@field name string
---@field type string as LuaCATS writes it
---@field help string
---@field presence "defaulted"|"required"|"optional"|"computed"
---@field default any
---@field range? string
---@field choices? string[]
---@field fixed boolean cannot be assigned

---32 hexadecimal digits that depend only on the contents of the values, and are the same in every process.
---Takes scenes (with their cameras), their parts, images, vectors, transforms, and plain values and tables of
---all these. A function is an error.
---@param ... any
---@return string
function core.fingerprint(...) end

-- Rendering

---Checks the options as pt.render would, and returns them with the defaults filled in.
---@param options? table<string, any>
---@return table<string, any>
function core.resolve_options(options) end

---pt.render for one of `count` ranges of the samples, from 1. The options must have a `checkpoint`.
---@param scene ptlua.scene
---@param options table<string, any>
---@param number integer
---@param count integer
---@return ptlua.image, table stats
function core.render_part(scene, options, number, count) end

---Says where the coming renders are bound for, so that a signal leaves the picture so far beside that file.
---@param path? string an image's; with none, no picture is left
---@param options? table as for image:save
---@return string? path as it was before
---@return table? options
function core.expect_output(path, options) end

---Sets the function to call before each render.
---@param hook? fun()
function core.before_render(hook) end

---Sets who looks in on every render.
---@param observer? ptlua.Observer
function core.observe_renders(observer) end

---@class ptlua.Observer
---@field step? fun(spp: integer, samples_a_second: number) between steps; an error abandons the render
---@field finish? fun(image: ptlua.image) with the picture that the render is about to return
---@field even? boolean asks for short passes, which refine the picture evenly

---The picture so far, for an observer's `step`.
---@return ptlua.image
function core.develop() end

---Gets or sets the number of threads that renders use by default; 0 sets all that the process may use.
---@param count? integer
---@return integer
function core.threads(count) end

---@return "avx512"|"avx2"|"base"
function core.isa() end

-- Images

---The pixels as native 32-bit floats (`string.unpack`'s "f"): r, g, b, row by row from the top left.
---@param image ptlua.image
---@return string
function core.pack_image(image) end

---@param floats string
---@param width integer
---@param height integer
---@return ptlua.image
function core.unpack_image(floats, width, height) end

---The bytes of the file that image:save would write.
---@param image ptlua.image
---@param format string an extension, such as "png"
---@param options? table as for image:save
---@return string
function core.encode_image(image, format, options) end

---Saves a copy of the image on another thread.
---@param image ptlua.image
---@param path string
---@param options? table as for image:save
---@param receipt_path? string written once the image is whole: `heading`, the fingerprint of its bytes, and "\n"
---@param heading? string
---@return ptlua.Saving
function core.save_in_background(image, path, options, receipt_path, heading) end

---@class ptlua.Saving
---@field wait fun(self) returns once the file is whole, or raises the error that image:save would
---@field close fun(self) waits too, but only warns of a failure

---Whether image:save would work, as far as can be known ahead. Bad options raise an error.
---@param path string
---@param width? integer
---@param height? integer
---@param options? table as for image:save
---@return true?
---@return string? problem
function core.check_image_output(path, width, height, options) end

---Whether the extension is that of an image format.
---@param path string
---@return boolean
function core.is_image_path(path) end

---Joins PNG files of one size into an animated PNG that loops.
---@param path string
---@param frame_paths string[]
---@param fps number
---@return true?
---@return string? problem
function core.write_apng(path, frame_paths, fps) end

-- Files. `os.remove` and `os.rename` do the rest.

---Writes beside the file and then renames, making any missing folders.
---@param path string
---@param bytes string
---@return true?
---@return string? problem
function core.write_file(path, bytes) end

---Writes as core.write_file does, without holding the contents in memory.
---@param from string
---@param to string
---@return true?
---@return string? problem
function core.copy_file(from, to) end

---@param path string
---@return true?
---@return string? problem
function core.check_writable(path) end

---@param path string
---@return { size: integer, modified: integer, is_folder: boolean }?
---@return string? problem
function core.file_info(path) end

---A text that changes whenever the file is written or replaced; nil unless there is a regular file.
---@param path string
---@return string?
function core.file_stamp(path) end

---@param path string
---@return string[]? names in no order
---@return string? problem
function core.list_folder(path) end

---A new folder, which is removed with all that it holds when this is closed or collected.
---@return { path: string, close: fun(self) }
function core.temporary_folder() end

---Where an input file is: beside the user's Lua file, or in the working directory.
---@param path string
---@return string?
---@return string? problem
function core.find_input(path) end

---Sets the function to call with each place where an input file is looked for, whether it is there or not.
---@param listener? fun(path: string)
function core.on_input(listener) end

---Like `loadfile`, for text in any encoding and with any line ends.
---@param path string
---@param chunk_name? string
---@return function?
---@return string? problem
function core.load_file(path, chunk_name) end

---@param name string such as "cornell.lua"
---@return function?
function core.load_example(name) end

---The contents of a file inside the program, such as "lua/ptlua/init.lua"; with no path, the list of them.
---@param path? string
---@return string|string[]|nil
function core.embedded(path) end

-- Models

---A text file as UTF-8 with "\n" line ends, whatever its encoding.
---@param path string
---@return string?
---@return string? problem
function core.read_text(path) end

---Whether the extension is one that pt.mesh reads.
---@param path string
---@return boolean
function core.is_mesh_path(path) end

---The absolute path, with no symbolic links, of something that exists.
---@param path string
---@return string?
function core.real_path(path) end

---Where the file is that another one names, as src/formats/model_path.h looks for it.
---@param referrer string
---@param name string
---@return string?
function core.find_model_file(referrer, name) end

---The same for the text after `mtllib`.
---@param referrer string
---@param names string
---@return string[] found
---@return string[] missing
function core.find_libraries(referrer, names) end

---The statements of each material, by name and keyword: a list of numbers, or a map's `file`, `scale`, `offset`,
---`strength`, `clamp` and `channel`.
---@param path string
---@return table<string, table<string, table>>?
---@return string? problem
function core.read_mtl(path) end

---The materials that a mesh has from its file or its vertex colours, by slot.
---@param mesh ptlua.mesh
---@return table<integer, ptlua.material>
function core.own_materials(mesh) end

---What Assimp finds in a file, laid out as src/formats/records.h says.
---@param path string
---@return string?
---@return string? problem
function core.import_model(path) end

---The mean red, green and blue of a texture's bitmap, as they are stored.
---@param texture ptlua.texture
---@return number, number, number
function core.mean_texel(texture) end

---Reads on while the lines are just the keyword and three numbers, and appends those to the list.
---@param text string
---@param at integer the start of a line
---@param keyword string
---@param list number[]
---@param limit? integer takes only whole numbers from 0 to below this
---@return integer at the start of the first other line
---@return integer lines those that it read
function core.read_rows(text, at, keyword, list, limit) end

---The packed `vertices` and `faces` for pt.mesh, with a vertex for each corner.
---@param points number[] three numbers each
---@param corners number[] three points for each triangle, counted from 0
---@return string vertices
---@return string faces
function core.pack_triangles(points, corners) end

-- Displays

---Opens a window, which stays hidden until it is given a size: see src/image/window.h.
---@return ptlua.Window?
---@return string? problem
function core.open_window() end

---@class ptlua.Window
---@field set_title fun(self, title: string)
---@field resize fun(self, width: integer, height: integer)
---@field size fun(self): integer, integer
---@field clear fun(self)
---@field draw fun(self, image: ptlua.image, x: integer, y: integer, width: integer, height: integer, tone?: table)
---@field present fun(self)
---@field next_event fun(self, seconds: number): ptlua.Event?
---@field close fun(self)

---@alias ptlua.Event { kind: string, key: string, button: integer, x: integer, y: integer, shift: boolean }

---Light text on a dark ground, as high as its lines need.
---@param text string
---@param width integer
---@param size integer a capital's height
---@return ptlua.image
function core.text_image(text, width, size) end

---Starts a thread that sends to a TCP server: see src/base/sender.h.
---@param host string
---@param port string
---@return ptlua.Sender?
---@return string? problem
function core.open_sender(host, port) end

---@class ptlua.Sender
---@field post fun(self, heading: string, state: string): true?, string?
---@field status fun(self): boolean, string? whether it is idle, and its failure
---@field finish fun(self): string? closes it, and tells the failure

-- The system

---Runs a program to its end, with no shell and nothing on its standard input.
---@param arguments string[] the first is looked up on PATH
---@return integer? status 128 plus the signal if one ended it; nil if it could not be started
---@return string output what it wrote to standard output and standard error, or the problem
function core.run(arguments) end

---@param name string
---@return string? path
function core.find_program(name) end

---Tries to load each of the optional libraries.
---@return { name: string, purpose: string, is_found: boolean }[]
function core.optional_libraries() end

---Whether standard input and output are a terminal, and Readline or libedit is there.
---@return boolean
function core.can_edit_lines() end

---Reads a line with editing, and adds it to the history.
---@param prompt string
---@param complete fun(word: string): string[] what the Tab key offers
---@return string? line nil at the end of the input
function core.edit_line(prompt, complete) end

---Seconds on a clock that never goes back.
---@return number
function core.clock() end

---@return string
function core.cpu_model() end

---The bytes that images, meshes and renders hold in C.
---@return integer
function core.memory_in_use() end

return core
