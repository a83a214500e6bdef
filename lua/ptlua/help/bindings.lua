---@meta ptlua.help.bindings
-- The public functions and methods that are written in C, for pt.help and the editor stubs. Constructors and fields
-- are not here: src/bind declares them. A class here adds to the declared type of its name.
-- luacheck: no unused, no redefined

---@class ptlua
---@field version string The version of ptlua, such as "0.1.0".
---@field ease table<string, ptlua.Easing> Curves from (0, 0) to (1, 1), which rest at their ends outside that range.
local pt = {}

-- With number[] in place of `table`, the EmmyLua server wants a pt.vec's methods in every { x, y, z }.

---{ x, y, z }, or a pt.vec.
---@alias ptlua.vector ptlua.vec|table

---Linear sRGB: { r, g, b }, a pt.vec, or one number for grey. "#rrggbb" is decoded from sRGB.
---@alias ptlua.color ptlua.vec|table|number|string

---Render options, and those of image:save.
---@class ptlua.Options: ptlua.render_fields, ptlua.save_fields

---Runs a Lua file, and returns its results.
---@param path string Looked up beside the calling file, then in the working directory, then among the examples.
---@param ... any The file's arguments.
---@return any ...
function pt.include(path, ...) end

-- Vectors

---A point, a direction or a colour, which cannot be changed. The operators work part by part.
---@param x number
---@param y number
---@param z number
---@return ptlua.vec
---@overload fun(parts: ptlua.vector): ptlua.vec
function pt.vec(x, y, z) end

---@class ptlua.vec
---@field [integer] number The parts, from 1 to 3.
---@operator add(ptlua.vector|number): ptlua.vec
---@operator sub(ptlua.vector|number): ptlua.vec
---@operator mul(ptlua.vector|number): ptlua.vec
---@operator div(ptlua.vector|number): ptlua.vec
---@operator unm: ptlua.vec
local vec = {}

---The dot product.
---@param other ptlua.vector
---@return number
function vec:dot(other) end

---The cross product, by the right-hand rule.
---@param other ptlua.vector
---@return ptlua.vec
function vec:cross(other) end

---Its Euclidean length.
---@return number
function vec:length() end

---The vector of length 1 in its direction.
---@return ptlua.vec
function vec:normalized() end

-- Transforms

---A transform that moves.
---@param offset ptlua.vector
---@return ptlua.transform
---@overload fun(x: number, y: number, z: number): ptlua.transform
function pt.translate(offset) end

---A transform that scales. Mirroring keeps a surface's front on the same side of its solid.
---@param factor number|ptlua.vector One for all axes, or one for each.
---@return ptlua.transform
---@overload fun(x: number, y: number, z: number): ptlua.transform
function pt.scale(factor) end

---A transform that turns counter-clockwise, seen from the axis's tip.
---@param fields ptlua.rotate_fields
---@return ptlua.transform
function pt.rotate(fields) end

---A transform that moves the origin to the eye, and turns -Z towards the target.
---@param fields ptlua.look_at_fields
---@return ptlua.transform
function pt.look_at(fields) end

---Any affine transform.
---@param elements number[] 16 numbers, row by row; the last row is 0, 0, 0, 1.
---@return ptlua.transform
function pt.matrix(elements) end

---@class ptlua.transform
---@operator mul(ptlua.transform): ptlua.transform
local transform = {}

---The transform that undoes it.
---@return ptlua.transform
function transform:inverse() end

---Where it takes a point.
---@param point ptlua.vector
---@return ptlua.vec
function transform:point(point) end

---What it makes of a direction, which is not moved.
---@param vector ptlua.vector
---@return ptlua.vec
function transform:vector(vector) end

---Its 16 numbers, row by row.
---@return number[]
function transform:elements() end

-- Methods that several types have

local shared = {}

---The lowest and highest corner of the box around it, with its own transform applied; nil if it holds no shape.
---@return ptlua.vec lower
---@return ptlua.vec upper
function shared:bounds() end

---Adds children, and returns itself.
---@param ... ptlua.node
---@return self
function shared:add(...) end

---Takes out a child's first use, and tells whether there was one.
---@param node ptlua.node
---@return boolean
function shared:remove(node) end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function shared:close() end

---Its light as six faces, ready for the field 'cube'.
---@param size? integer A face's side; if absent, one that keeps the detail.
---@return table<string, ptlua.image>
function shared:to_cube(size) end

---Its light as a latitude-longitude map, half as high as wide.
---@param width? integer If absent, one that keeps the detail.
---@return ptlua.image
function shared:to_panorama(width) end

-- Scenes

---@class ptlua.group
---@field [integer] ptlua.node Its children.

---@class ptlua.group_fields
---@field [integer] ptlua.node Shapes, lights and groups.

---@class ptlua.scene_fields
---@field [integer] ptlua.node Shapes, lights and groups.

---@class ptlua.mix_fields
---@field [integer] { [1]: number, [2]: ptlua.material } A weight and a material each.

---@class ptlua.scene
---@field [integer] ptlua.node Its children.
local scene = {}

---The nearest point where a ray meets a shape, if there is one.
---@param origin ptlua.vector
---@param direction ptlua.vector
---@return ptlua.Hit?
function scene:intersect(origin, direction) end

---Where a ray meets a shape.
---@class ptlua.Hit
---@field distance number From the ray's origin.
---@field position ptlua.vec In the world.
---@field normal ptlua.vec The shading normal, on the surface's front.
---@field uv number[] The texture coordinates.
---@field shape ptlua.node What was hit.

local camera = {}

---The ray through a point of a picture of this size. The first pixel's centre is (0.5, 0.5).
---@param x number
---@param y number
---@param width integer
---@param height integer
---@return ptlua.vec origin
---@return ptlua.vec direction
function camera:ray(x, y, width, height) end

-- Rendering

---Renders a scene through its camera.
---@param scene ptlua.scene
---@param options? ptlua.render_fields
---@return ptlua.image image
---@return ptlua.Stats stats
function pt.render(scene, options) end

---What a render did.
---@class ptlua.Stats
---@field seconds number The time spent sampling.
---@field build_seconds number The time spent preparing the scene.
---@field develop_seconds number The time spent afterwards, on AOVs and denoising.
---@field spp integer The samples that every pixel reached; under 'noise', those of the last to stop.
---@field samples integer The samples that this call traced.
---@field rays integer The rays that it traced along their paths.
---@field shadow_rays integer The rays that it traced towards lights.
---@field mean_path_length number Scattering points a path.
---@field path_lengths integer[] Entry n, from 0, counts the paths of n scattering points; 255 has all longer ones too.
---@field invalid_samples integer Samples dropped for not being finite.
---@field triangles integer Those of the scene.
---@field threads integer Those that were used.
---@field isa "avx512"|"avx2"|"base" The kernel's instruction set.

-- Images

---Reads a PNG, JPEG, BMP, TGA, HDR, PFM or EXR file.
---@param path string
---@param options? ptlua.read_image_fields
---@return ptlua.image
function pt.read_image(path, options) end

---Measures how far an image is from a reference of its size.
---@param image ptlua.image
---@param reference ptlua.image
---@return ptlua.Metrics
function pt.compare(image, reference) end

---The errors of an image a against a reference r, over all pixels and channels.
---@class ptlua.Metrics
---@field mse number The mean of (a - r)².
---@field rmse number Its square root.
---@field relmse number The mean of (a - r)² / (r² + 0.01).
---@field psnr number The peak signal-to-noise ratio, in decibels.
---@field flip number The mean of FLIP, the difference that a viewer sees, from 0 to 1.

---A picture of an image's errors against a reference.
---@param image ptlua.image
---@param reference ptlua.image
---@param options? ptlua.heatmap_fields
---@return ptlua.image picture
---@return number scale The error that has the brightest colour.
function pt.heatmap(image, reference, options) end

---Images side by side, each above its label.
---@param fields ptlua.contact_sheet_fields
---@return ptlua.image
function pt.contact_sheet(fields) end

---@class ptlua.image
---@operator add(ptlua.image|ptlua.color): ptlua.image
---@operator sub(ptlua.image|ptlua.color): ptlua.image
---@operator mul(ptlua.image|ptlua.color): ptlua.image
---@operator div(number): ptlua.image
local image = {}

---A pixel's colour. (0, 0) is at the top left.
---@param x integer
---@param y integer
---@return number r
---@return number g
---@return number b
function image:get(x, y) end

---A pixel's alpha, from 0 (clear) to 1 (opaque).
---@param x integer
---@param y integer
---@return number
function image:alpha(x, y) end

---Changes a pixel.
---@param x integer
---@param y integer
---@param color ptlua.color
---@overload fun(self: ptlua.image, x: integer, y: integer, r: number, g: number, b: number)
function image:set(x, y, color) end

---The mean colour.
---@return number r
---@return number g
---@return number b
function image:mean() end

---An image of its own, with the same pixels.
---@return ptlua.image
function image:copy() end

---A part of it; with no size, up to the edges.
---@param fields ptlua.crop_fields
---@return ptlua.image
function image:crop(fields) end

---An image of another size. With one side named, the shape is kept.
---@param fields ptlua.resize_fields
---@return ptlua.image
function image:resize(fields) end

---A new image with the noise filtered out by Open Image Denoise, which the AOVs "albedo" and "normal" guide.
---@param options? ptlua.denoise_fields
---@return ptlua.image
function image:denoise(options) end

---Writes PNG, JPEG, BMP, TGA, HDR, PFM or EXR, by the extension. The last three hold the linear values untouched.
---@param path string Missing folders are made.
---@param options? ptlua.save_fields
function image:save(path, options) end
