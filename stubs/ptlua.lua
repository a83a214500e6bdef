---@meta ptlua
-- ptlua's API, for editors. `make reference` writes this file from the declarations.

---@class ptlua
local pt = {}

---Renders the frames that a function poses, and joins them into videos. A rerun renders only what has changed.
---@param spec ptlua.animate_fields
---@return ptlua.Animation
function pt.animate(spec) end

---A box along the axes, facing out.
---@param fields ptlua.box_fields
---@return ptlua.box
function pt.box(fields) end

---Where the picture is taken from.
---@param fields ptlua.camera_fields
---@return ptlua.camera
function pt.camera(fields) end

---Measures how far an image is from a reference of its size.
---@param image ptlua.image
---@param reference ptlua.image
---@return ptlua.Metrics
function pt.compare(image, reference) end

---Images side by side, each above its label.
---@param fields ptlua.contact_sheet_fields|any[]
---@return ptlua.image
function pt.contact_sheet(fields) end

---A matte, Lambertian surface.
---@param fields ptlua.diffuse_fields
---@return ptlua.diffuse
function pt.diffuse(fields) end

---Parallel light from far away.
---@param fields ptlua.directional_light_fields
---@return ptlua.directional_light
function pt.directional_light(fields) end

---Curves from (0, 0) to (1, 1), which rest at their ends outside that range.
---@class ptlua.ease
---@field hold ptlua.Easing
---@field in_back ptlua.Easing
---@field in_bounce ptlua.Easing
---@field in_cubic ptlua.Easing
---@field in_out_back ptlua.Easing
---@field in_out_bounce ptlua.Easing
---@field in_out_cubic ptlua.Easing
---@field in_out_quad ptlua.Easing
---@field in_out_sine ptlua.Easing
---@field in_quad ptlua.Easing
---@field in_sine ptlua.Easing
---@field linear ptlua.Easing
---@field out_back ptlua.Easing
---@field out_bounce ptlua.Easing
---@field out_cubic ptlua.Easing
---@field out_quad ptlua.Easing
---@field out_sine ptlua.Easing
---@field smooth ptlua.Easing
pt.ease = {}

---Makes a shape a lamp.
---@param fields ptlua.emissive_fields
---@return ptlua.emissive
function pt.emissive(fields) end

---Light from all around, infinitely far away.
---@param fields ptlua.environment_fields
---@return ptlua.environment
function pt.environment(fields) end

---A dielectric that reflects and refracts by Fresnel's equations.
---@param fields ptlua.glass_fields
---@return ptlua.glass
function pt.glass(fields) end

---A rough metal, with GGX microfacets.
---@param fields ptlua.glossy_fields
---@return ptlua.glossy
function pt.glossy(fields) end

---Shapes, lights and other groups, as the items of the table. One used in several places is instanced.
---@param fields ptlua.group_fields|ptlua.node[]
---@return ptlua.group
function pt.group(fields) end

---A picture of an image's errors against a reference.
---@param image ptlua.image
---@param reference ptlua.image
---@param options? ptlua.heatmap_fields
---@return ptlua.image picture
---@return number scale # The error that has the brightest colour.
function pt.heatmap(image, reference, options) end

---Prints what a function, a name or an object is, with its fields and methods.
---@param topic? any # Such as pt.sphere, "image:save" or an object; if absent, every name is listed.
function pt.help(topic) end

---A picture in linear floats, black at first.
---@param fields ptlua.image_fields|any[]
---@return ptlua.image
function pt.image(fields) end

---Runs a Lua file, and returns its results.
---@param path string # Looked up beside the calling file, then in the working directory, then among the examples.
---@param ... any # The file's arguments.
---@return any ...
function pt.include(path, ...) end

---A function of time that passes through the keys' values, and rests before the first and after the last.
---@param spec ptlua.keyframes_fields|table<any, any>[]
---@return fun(time: number): any
function pt.keyframes(spec) end

---Blends numbers, vectors, colours and tables of them. Three numbers come back as a pt.vec.
---@param a ptlua.Blendable
---@param b ptlua.Blendable
---@param t number # 0 gives a, and 1 gives b.
---@return any blend
function pt.lerp(a, b, t) end

---Reads a model, or a course's .test file, as a scene. A model is scene[1], and is framed and lit if need be.
---@param path string # An OBJ, PLY, STL, glTF, GLB, FBX, Collada or .test file.
---@param size? { width: integer?, height: integer? } # That of the picture to frame a model for.
---@return ptlua.scene scene
---@return ptlua.render_fields options # For pt.render.
---@return { output: string?, encoding: string? }? saving # How a course file wants its picture saved.
function pt.load(path, size) end

---A transform that moves the origin to the eye, and turns -Z towards the target.
---@param fields ptlua.look_at_fields|any[]
---@return ptlua.transform
function pt.look_at(fields) end

---Any affine transform.
---@param elements number[] # 16 numbers, row by row; the last row is 0, 0, 0, 1.
---@return ptlua.transform
function pt.matrix(elements) end

---Polygons, from lists or from a file.
---@param fields ptlua.mesh_fields
---@return ptlua.mesh
function pt.mesh(fields) end

---A perfect mirror.
---@param fields ptlua.mirror_fields
---@return ptlua.mirror
function pt.mirror(fields) end

---Picks one of several materials, with the probability of its weight.
---@param fields ptlua.mix_fields|{ [1]: number, [2]: ptlua.material }[]
---@return ptlua.mix
function pt.mix(fields) end

---The defaults, overridden by the command line's `name=value` words.
---@generic T: table
---@param defaults T # A table of names and values. A word takes the type of its default.
---@return T values
function pt.params(defaults) end

---The Blinn-Phong model of graphics courses. In a path tracer it is diffuse plus a mirror.
---@param fields ptlua.phong_fields
---@return ptlua.phong
function pt.phong(fields) end

---Draws any data as SVG, and writes it to 'file' if that is given.
---@param spec ptlua.plot_fields|ptlua.series_fields[]
---@return string svg
function pt.plot(spec) end

---Light from one point, the same in every direction.
---@param fields ptlua.point_light_fields
---@return ptlua.point_light
function pt.point_light(fields) end

---The metallic-roughness model of glTF.
---@param fields ptlua.principled_fields
---@return ptlua.principled
function pt.principled(fields) end

---A parallelogram, whose front is u × v.
---@param fields ptlua.quad_fields
---@return ptlua.quad
function pt.quad(fields) end

---Reads a PNG, JPEG, BMP, TGA, HDR, PFM or EXR file.
---@param path string
---@param options? ptlua.read_image_fields
---@return ptlua.image
function pt.read_image(path, options) end

---Renders a scene through its camera.
---@param scene ptlua.scene
---@param options? ptlua.render_fields
---@return ptlua.image image
---@return ptlua.Stats stats
function pt.render(scene, options) end

---A transform that turns counter-clockwise, seen from the axis's tip.
---@param fields ptlua.rotate_fields|any[]
---@return ptlua.transform
function pt.rotate(fields) end

---A transform that scales. Mirroring keeps a surface's front on the same side of its solid.
---@overload fun(x: number, y: number, z: number): ptlua.transform
---@param factor number|ptlua.vector # One for all axes, or one for each.
---@return ptlua.transform
function pt.scale(factor) end

---What is rendered. Its shapes, lights and groups are the items of the table.
---@param fields ptlua.scene_fields|ptlua.node[]
---@return ptlua.scene
function pt.scene(fields) end

---An environment of clear sky, sun and level ground.
---@param fields ptlua.sky_fields
---@return ptlua.sky
function pt.sky(fields) end

---An exact sphere; under a transform, an ellipsoid.
---@param fields ptlua.sphere_fields
---@return ptlua.sphere
function pt.sphere(fields) end

---Renders every combination of some settings several times, and measures each against a reference.
---@param spec ptlua.sweep_fields
---@return ptlua.Results
function pt.sweep(spec) end

---A colour or a number that varies over a surface.
---@param fields ptlua.texture_fields
---@return ptlua.texture
function pt.texture(fields) end

---A transform that moves.
---@overload fun(x: number, y: number, z: number): ptlua.transform
---@param offset ptlua.vector
---@return ptlua.transform
function pt.translate(offset) end

---One triangle.
---@param fields ptlua.triangle_fields
---@return ptlua.triangle
function pt.triangle(fields) end

---An animation in which the camera orbits the scene, or a node spins.
---@param spec ptlua.turntable_fields
---@return ptlua.Animation
function pt.turntable(spec) end

---A point, a direction or a colour, which cannot be changed. The operators work part by part.
---@overload fun(parts: ptlua.vector): ptlua.vec
---@param x number
---@param y number
---@param z number
---@return ptlua.vec
function pt.vec(x, y, z) end

---The version of ptlua, such as "0.1.0".
---@type string
pt.version = ""

---The table that pt.animate takes.
---@class ptlua.animate_fields
---@field frame (fun(t: number, i: integer): ptlua.scene?, ptlua.Options?) # function(t, i) returns the frame's scene, and any options of its own. t runs over [0, 1), and i from 1.
---@field scene? ptlua.scene # The scene where 'frame' returns none.
---@field options? ptlua.Options # Render options and those of image:save, for every frame.
---@field frames? integer # How many there are. From 1 to 1000000. Default: 48
---@field fps? number # Frames a second. From 0.01 to 1000. Default: 24
---@field inclusive? boolean # Ends on t = 1. Leave it off for a loop, whose last frame would repeat its first. Default: false
---@field output? string # The names of the frames, such as "out/%03d.png".
---@field video? string|string[] # A video's name, or a list. It or 'output' is needed; "" counts as absent.

---What is rendered. Its shapes, lights and groups are the items of the table.
---@class ptlua.scene
---@field camera ptlua.camera # Needed to render it.
---@field environment ptlua.environment|ptlua.sky # What rays see when they leave; black if absent.
---@field [integer] ptlua.node # Its children.
local scene = {}

---The nearest point where a ray meets a shape, if there is one.
---@param origin ptlua.vector
---@param direction ptlua.vector
---@return ptlua.Hit?
function scene:intersect(origin, direction) end

---Adds children, and returns itself.
---@param ... ptlua.node
---@return self
function scene:add(...) end

---Takes out a child's first use, and tells whether there was one.
---@param node ptlua.node
---@return boolean
function scene:remove(node) end

---The lowest and highest corner of the box around it, with its own transform applied; nil if it holds no shape.
---@return ptlua.vec lower
---@return ptlua.vec upper
function scene:bounds() end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function scene:close() end

---Where the picture is taken from.
---@class ptlua.camera
---@field eye ptlua.vector # Where it is. Needed, unless 'transform' is given.
---@field target ptlua.vector # What it looks at.
---@field up ptlua.vector # What is up in the picture.
---@field fov number # The vertical field of view, in degrees. Above 0 and below 180.
---@field aperture number # The lens's radius; 0 keeps everything sharp. At least 0.
---@field focus number # The distance to the sharp plane; if absent, to the target. Above 0.
---@field transform ptlua.transform # Places a camera that looks along -Z with +Y up, in place of 'eye', 'target' and 'up'.
---@field ortho_height number # Makes it orthographic, with a view of this height. Above 0.
local camera = {}

---The ray through a point of a picture of this size. The first pixel's centre is (0.5, 0.5).
---@param x number
---@param y number
---@param width integer
---@param height integer
---@return ptlua.vec origin
---@return ptlua.vec direction
function camera:ray(x, y, width, height) end

---{ x, y, z }, or a pt.vec.
---@alias ptlua.vector ptlua.vec|table

---A point, a direction or a colour.
---@class ptlua.vec
---@field x number # The first part.
---@field y number # The second part.
---@field z number # The third part.
---@field r number # The same as x.
---@field g number # The same as y.
---@field b number # The same as z.
---@field [integer] number # The parts, from 1 to 3.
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

---An affine transform. `a * b` applies `b` first.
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

---Light from all around, infinitely far away.
---@class ptlua.environment
---@field color ptlua.color # The radiance; with a map, a tint. At least 0.
---@field file string # A latitude-longitude map, in any image format.
---@field image ptlua.image # The same, as an image.
---@field cube string|table<string, string|ptlua.image> # Six faces: files or images named px, nx, py, ny, pz and nz, or the folder that holds them.
---@field layout "opengl"|"unmirrored" # Seen from inside, OpenGL's faces read backwards; "unmirrored" puts pz at -Z, so they do not.
---@field scale number # Multiplies the radiance. At least 0.
---@field rotation number # Turns the map about +Y, in degrees, as pt.rotate does.
local environment = {}

---Its light as six faces, ready for the field 'cube'.
---@param size? integer # A face's side; if absent, one that keeps the detail.
---@return table<string, ptlua.image>
function environment:to_cube(size) end

---Its light as a latitude-longitude map, half as high as wide.
---@param width? integer # If absent, one that keeps the detail.
---@return ptlua.image
function environment:to_panorama(width) end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function environment:close() end

---Linear sRGB: { r, g, b }, a pt.vec, or one number for grey. "#rrggbb" is decoded from sRGB.
---@alias ptlua.color ptlua.vec|table|number|string

---A picture in linear floats, black at first.
---@class ptlua.image
---@field width integer # In pixels. From 1 to 65536.
---@field height integer # In pixels. From 1 to 65536.
---@field aovs table<string, ptlua.image> # Further images of this size, by name.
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
---@overload fun(self: ptlua.image, x: integer, y: integer, r: number, g: number, b: number)
---@param x integer
---@param y integer
---@param color ptlua.color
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
---@param fields ptlua.crop_fields|any[]
---@return ptlua.image
function image:crop(fields) end

---An image of another size. With one side named, the shape is kept.
---@param fields ptlua.resize_fields|any[]
---@return ptlua.image
function image:resize(fields) end

---A new image with the noise filtered out by Open Image Denoise, which the AOVs "albedo" and "normal" guide.
---@param options? ptlua.denoise_fields
---@return ptlua.image
function image:denoise(options) end

---Writes PNG, JPEG, BMP, TGA, HDR, PFM or EXR, by the extension. The last three hold the linear values untouched.
---@param path string # Missing folders are made.
---@param options? ptlua.save_fields
function image:save(path, options) end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function image:close() end

---The table that image:crop takes.
---@class ptlua.crop_fields
---@field x? integer # The first column. At least 0. Default: 0
---@field y? integer # The first row. At least 0. Default: 0
---@field width? integer # If absent, up to the right edge. From 1 to 65536.
---@field height? integer # If absent, down to the bottom. From 1 to 65536.
---@field [integer] any? # The same fields in order, without their names.

---The table that image:resize takes.
---@class ptlua.resize_fields
---@field width? integer # In pixels. From 1 to 65536.
---@field height? integer # In pixels. From 1 to 65536.
---@field [integer] any? # The same fields in order, without their names.

---The table that image:denoise takes.
---@class ptlua.denoise_fields
---@field threads? integer # If absent, --threads, or all that the process may use. From 1 to 1024.

---The table that image:save takes.
---@class ptlua.save_fields
---@field exposure? number # In stops: each doubles the light. From -100 to 100. Default: 0
---@field tonemap? "none"|"reinhard"|"aces" # The curve that brings highlights into range. Default: "none"
---@field encoding? "srgb"|"linear" # What the integers of an 8- or 16-bit file stand for. Default: "srgb"

---An environment of clear sky, sun and level ground.
---@class ptlua.sky
---@field elevation number # The sun's height above the horizon, in degrees. From -90 to 90.
---@field azimuth number # Its bearing, in degrees from -Z towards +X.
---@field sun ptlua.vector # The direction towards the sun, in place of those two.
---@field turbidity number # From very clear to hazy. From 2 to 10.
---@field ground ptlua.color # The colour of the ground below the horizon. From 0 to 1.
---@field sun_size number # The disc's diameter in degrees. A larger one softens shadows, and adds no light. From 0 to 90.
---@field sun_scale number # Multiplies the disc's light; 0 leaves only the sky. From 0 to 1000000.
---@field width integer # That of the panorama that it is computed on, in pixels. From 8 to 65536.
---@field color ptlua.color # Tints it. At least 0.
---@field scale number # Multiplies the radiance. At least 0.
---@field rotation number # Turns the map about +Y, in degrees, as pt.rotate does.
local sky = {}

---Its light as six faces, ready for the field 'cube'.
---@param size? integer # A face's side; if absent, one that keeps the detail.
---@return table<string, ptlua.image>
function sky:to_cube(size) end

---Its light as a latitude-longitude map, half as high as wide.
---@param width? integer # If absent, one that keeps the detail.
---@return ptlua.image
function sky:to_panorama(width) end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function sky:close() end

---Any node.
---@alias ptlua.node ptlua.sphere|ptlua.quad|ptlua.triangle|ptlua.box|ptlua.mesh|ptlua.group|ptlua.point_light|ptlua.directional_light

---An exact sphere; under a transform, an ellipsoid.
---@class ptlua.sphere
---@field center ptlua.vector # Its middle.
---@field radius number # Half its width. Above 0.
---@field material ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform ptlua.transform # Places it in its group.
---@field name string # For the script's own use.
local sphere = {}

---The lowest and highest corner of the box around it, with its own transform applied; nil if it holds no shape.
---@return ptlua.vec lower
---@return ptlua.vec upper
function sphere:bounds() end

---Any material.
---@alias ptlua.material ptlua.diffuse|ptlua.mirror|ptlua.glossy|ptlua.glass|ptlua.mix|ptlua.emissive|ptlua.phong|ptlua.principled

---A matte, Lambertian surface.
---@class ptlua.diffuse
---@field color ptlua.color|ptlua.texture # The share of light that it reflects. From 0 to 1.
---@field normal_map ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale number # Multiplies that tilt.

---A colour or a number that varies over a surface.
---@class ptlua.texture
---@field file string # An image file, whose bottom left is at uv (0, 0).
---@field image ptlua.image # An image, of which a copy is taken.
---@field contents string # The bytes of an image file.
---@field checker ptlua.color[] # Two colours, on squares of side 0.5. At least 0.
---@field vertex_colors boolean # Multiplies it by the mesh's colours, if there are any.
---@field tint ptlua.color # Multiplies it. At least 0.
---@field scale number|number[] # How often it repeats along u and v.
---@field offset number|number[] # Is added to the scaled uv.
---@field wrap "repeat"|"clamp"|"mirror"|("repeat"|"clamp"|"mirror")[] # What lies past its edges: one word, or those for u and v.
---@field linear boolean # The colours of an 8 or 16-bit file are not sRGB.
---@field nearest boolean # Shows texels as squares, without interpolating.
---@field channel "auto"|"red"|"green"|"blue"|"alpha" # What it gives as a number: "auto" is alpha for an opacity, if any, or else the mean colour.

---A perfect mirror.
---@class ptlua.mirror
---@field color ptlua.color|ptlua.texture # The reflectance, at every angle. From 0 to 1.
---@field normal_map ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale number # Multiplies that tilt.

---A rough metal, with GGX microfacets.
---@class ptlua.glossy
---@field color ptlua.color|ptlua.texture # The reflectance head-on. From 0 to 1.
---@field roughness number|ptlua.texture # GGX's alpha is its square; 0 is sharp. From 0 to 1.
---@field normal_map ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale number # Multiplies that tilt.

---A dielectric that reflects and refracts by Fresnel's equations.
---@class ptlua.glass
---@field ior number # The index of refraction behind the surface, relative to that in front. From 0.01 to 100.
---@field color ptlua.color|ptlua.texture # Tints the light on each crossing. From 0 to 1.
---@field roughness number|ptlua.texture # Frosts the surface; 0 is clear. From 0 to 1.
---@field absorption ptlua.color # Beer's coefficient inside, per unit of length. At least 0.
---@field thin boolean # A pane that bends no ray, and that light sampling sees through.
---@field normal_map ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale number # Multiplies that tilt.

---Picks one of several materials, with the probability of its weight.
---@class ptlua.mix
---@field parts { [1]: number, [2]: ptlua.material }[] # The items of the table: { weight, material }, ...

---Makes a shape a lamp.
---@class ptlua.emissive
---@field radiance ptlua.color|ptlua.texture # What leaves the front, in every direction. At least 0.
---@field two_sided boolean # Whether the back shines too.
---@field falloff number # Scales the radiance by the cosine to this power. At least 0.
---@field surface ptlua.material # What it reflects with; black if absent.

---The Blinn-Phong model of graphics courses. In a path tracer it is diffuse plus a mirror.
---@class ptlua.phong
---@field ambient ptlua.color|ptlua.texture # Is added wherever it is seen, by the Whitted integrator only. At least 0.
---@field diffuse ptlua.color|ptlua.texture # The matte colour. At least 0.
---@field specular ptlua.color|ptlua.texture # The colour of highlights and reflections. At least 0.
---@field shininess number # The exponent of the highlights. At least 0.
---@field emission ptlua.color|ptlua.texture # The radiance that leaves the front. At least 0.
---@field normal_map ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale number # Multiplies that tilt.

---The metallic-roughness model of glTF.
---@class ptlua.principled
---@field color ptlua.color|ptlua.texture # The base colour. From 0 to 1.
---@field metallic number|ptlua.texture # 0 is plastic or paint, 1 is metal. From 0 to 1.
---@field roughness number|ptlua.texture # GGX's alpha is its square; 0 is sharp. From 0 to 1.
---@field ior number # The index of refraction of what is not metal. From 1 to 100.
---@field transmission number|ptlua.texture # The share of what is not metal that is glass. From 0 to 1.
---@field thin boolean # That glass is a pane, which bends no ray.
---@field absorption ptlua.color # Beer's coefficient inside, per unit of length. At least 0.
---@field emission ptlua.color|ptlua.texture # The radiance that leaves the front. At least 0.
---@field opacity number|ptlua.texture # The share of the surface that is there at all. From 0 to 1.
---@field alpha_cutoff number # If above 0, the surface is solid where the opacity reaches this, and absent elsewhere. At least 0.
---@field hide_back boolean # The camera sees through its back, as in a game. It still casts shadows.
---@field normal_map ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale number # Multiplies that tilt.

---A parallelogram, whose front is u × v.
---@class ptlua.quad
---@field corner ptlua.vector # Where both sides start.
---@field u ptlua.vector # The first side.
---@field v ptlua.vector # The second side.
---@field material ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform ptlua.transform # Places it in its group.
---@field name string # For the script's own use.
local quad = {}

---The lowest and highest corner of the box around it, with its own transform applied; nil if it holds no shape.
---@return ptlua.vec lower
---@return ptlua.vec upper
function quad:bounds() end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function quad:close() end

---One triangle.
---@class ptlua.triangle
---@field vertices table|string # Three points, counter-clockwise seen from the front.
---@field normals table|string # A vector for each vertex, to interpolate.
---@field uvs table|string # A { u, v } for each vertex.
---@field colors table|string # A colour for each vertex.
---@field material ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform ptlua.transform # Places it in its group.
---@field name string # For the script's own use.
local triangle = {}

---The lowest and highest corner of the box around it, with its own transform applied; nil if it holds no shape.
---@return ptlua.vec lower
---@return ptlua.vec upper
function triangle:bounds() end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function triangle:close() end

---A box along the axes, facing out.
---@class ptlua.box
---@field min ptlua.vector # One corner.
---@field max ptlua.vector # The opposite corner.
---@field material ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform ptlua.transform # Places it in its group.
---@field name string # For the script's own use.
local box = {}

---The lowest and highest corner of the box around it, with its own transform applied; nil if it holds no shape.
---@return ptlua.vec lower
---@return ptlua.vec upper
function box:bounds() end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function box:close() end

---Polygons, from lists or from a file.
---@class ptlua.mesh
---@field vertices table|string # A list of points.
---@field faces table|string # Lists of vertex numbers, counter-clockwise seen from the front.
---@field normals table|string # A vector for each vertex, to interpolate.
---@field uvs table|string # A { u, v } for each vertex.
---@field colors table|string # A colour for each vertex.
---@field file string # An OBJ, PLY or STL file, in place of the lists.
---@field materials table<string, ptlua.material> # Materials for some of the names that the file uses.
---@field smooth boolean # False is flat; true interpolates normals, making them if need be; absent follows the data.
---@field material ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform ptlua.transform # Places it in its group.
---@field name string # For the script's own use.
local mesh = {}

---The lowest and highest corner of the box around it, with its own transform applied; nil if it holds no shape.
---@return ptlua.vec lower
---@return ptlua.vec upper
function mesh:bounds() end

---Frees its memory at once, as a <close> variable does. Using it afterwards is an error.
function mesh:close() end

---Shapes, lights and other groups, as the items of the table. One used in several places is instanced.
---@class ptlua.group
---@field material ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform ptlua.transform # Places it in its group.
---@field name string # For the script's own use.
---@field [integer] ptlua.node # Its children.
local group = {}

---Adds children, and returns itself.
---@param ... ptlua.node
---@return self
function group:add(...) end

---Takes out a child's first use, and tells whether there was one.
---@param node ptlua.node
---@return boolean
function group:remove(node) end

---The lowest and highest corner of the box around it, with its own transform applied; nil if it holds no shape.
---@return ptlua.vec lower
---@return ptlua.vec upper
function group:bounds() end

---Light from one point, the same in every direction.
---@class ptlua.point_light
---@field position ptlua.vector # Where it is.
---@field intensity ptlua.color # Its power per steradian. At least 0.
---@field attenuation ptlua.vector # At distance d, the light is divided by a + b d + c d². At least 0.
---@field transform ptlua.transform # Places it in its group.
---@field name string # For the script's own use.

---Parallel light from far away.
---@class ptlua.directional_light
---@field direction ptlua.vector # The way the light travels.
---@field irradiance ptlua.color # On a surface that faces it. At least 0.
---@field transform ptlua.transform # Places it in its group.
---@field name string # For the script's own use.

---Where a ray meets a shape.
---@class ptlua.Hit
---@field distance number # From the ray's origin.
---@field position ptlua.vec # In the world.
---@field normal ptlua.vec # The shading normal, on the surface's front.
---@field uv number[] # The texture coordinates.
---@field shape ptlua.node # What was hit.

---Render options, and those of image:save.
---@class ptlua.Options: ptlua.render_fields, ptlua.save_fields

---The table that pt.render takes.
---@class ptlua.render_fields
---@field width? integer # In pixels. From 1 to 65536. Default: 512
---@field height? integer # In pixels. From 1 to 65536. Default: 512
---@field spp? number # Samples a pixel: 64, or no limit where 'time' or 'noise' is given. At least 1.
---@field time? number # Stops after this many seconds of sampling. Above 0.
---@field integrator? "path"|"whitted"|"bdpt" # The method. Under "whitted" the defaults are spp 1, max_depth 5 and filter "center". Default: "path"
---@field max_depth? number # Keeps light that scattered at most this many times: 0 is emitters seen directly. At least 0. Default: math.huge
---@field min_depth? integer # Keeps light that scattered at least this many times. At least 0. Default: 0
---@field roulette? "throughput"|"fixed"|"off"|"adaptive" # How paths end: "throughput", or "fixed" where 'lambda' is given.
---@field lambda? number # The fixed roulette's probability of ending a path at each bounce. At least 0 and below 1.
---@field roulette_start? integer # Bounces that always survive: 3, or 0 for the fixed roulette. At least 0.
---@field strategy? "mis"|"light"|"bsdf"|"last" # How direct light is found. Default: "mis"
---@field hemisphere? "cosine"|"uniform" # How diffuse bounces are sampled. Default: "cosine"
---@field light_choice? "auto"|"power"|"uniform"|"all"|"tree" # Which lights a point samples. Default: "auto"
---@field sampler? "sobol"|"independent" # Where the random numbers come from. Default: "sobol"
---@field filter? "box"|"gaussian"|"center" # Where in a pixel the rays go. Default: "box"
---@field seed? integer # The same seed gives the same bits, for any number of threads. Default: 0
---@field threads? integer # If absent, --threads, or all that the process may use. From 1 to 1024.
---@field clamp? number # Caps each sample, which trades fireflies for bias. Above 0.
---@field noise? number # Stops each pixel at this relative error, such as 0.02. It adds a little bias. Above 0.
---@field aovs? ("albedo"|"normal"|"depth"|"variance"|"samples"|"path_length")[] # Further images to make, for `image.aovs` and the layers of an EXR.
---@field denoise? boolean # Filters the picture with Open Image Denoise, guided by albedo and normal. Default: false
---@field transparent? boolean # Gives the image an alpha, which is 0 where camera rays miss. Default: false
---@field bvh? "sah"|"median"|"none" # How meshes' trees are built. Default: "sah"
---@field checkpoint? string # A file that holds the work so far; a later render of the same scene goes on from it.
---@field checkpoint_interval? number # The seconds between writes of the checkpoint. At least 0. Default: 60
---@field on_progress? function # Called between steps with the fraction done and the image so far; returning false stops the render.

---What an animation has made.
---@class ptlua.Animation
---@field paths string[] # Each frame's file.
---@field rendered integer # The frames that were rendered.
---@field skipped integer # The frames that were finished already.

---The table that pt.box takes.
---@class ptlua.box_fields
---@field min? ptlua.vector # One corner. Default: { 0, 0, 0 }
---@field max? ptlua.vector # The opposite corner. Default: { 1, 1, 1 }
---@field material? ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform? ptlua.transform # Places it in its group.
---@field name? string # For the script's own use.

---The table that pt.camera takes.
---@class ptlua.camera_fields
---@field eye? ptlua.vector # Where it is. Needed, unless 'transform' is given.
---@field target? ptlua.vector # What it looks at. Default: { 0, 0, 0 }
---@field up? ptlua.vector # What is up in the picture. Default: { 0, 1, 0 }
---@field fov? number # The vertical field of view, in degrees. Above 0 and below 180. Default: 40
---@field aperture? number # The lens's radius; 0 keeps everything sharp. At least 0. Default: 0
---@field focus? number # The distance to the sharp plane; if absent, to the target. Above 0.
---@field transform? ptlua.transform # Places a camera that looks along -Z with +Y up, in place of 'eye', 'target' and 'up'.
---@field ortho_height? number # Makes it orthographic, with a view of this height. Above 0.

---The errors of an image a against a reference r, over all pixels and channels.
---@class ptlua.Metrics
---@field mse number # The mean of (a - r)².
---@field rmse number # Its square root.
---@field relmse number # The mean of (a - r)² / (r² + 0.01).
---@field psnr number # The peak signal-to-noise ratio, in decibels.
---@field flip number # The mean of FLIP, the difference that a viewer sees, from 0 to 1.

---The table that pt.contact_sheet takes.
---@class ptlua.contact_sheet_fields
---@field images? table # A list of images, of any sizes.
---@field labels? table # A string or a number for each.
---@field columns? integer # Images in a row; if absent, a number that suits. At least 1.
---@field [integer] any? # The same fields in order, without their names.

---The table that pt.diffuse takes.
---@class ptlua.diffuse_fields
---@field color? ptlua.color|ptlua.texture # The share of light that it reflects. From 0 to 1. Default: 0.5
---@field normal_map? ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale? number # Multiplies that tilt. Default: 1

---The table that pt.directional_light takes.
---@class ptlua.directional_light_fields
---@field direction? ptlua.vector # The way the light travels. Default: { 0, -1, 0 }
---@field irradiance? ptlua.color # On a surface that faces it. At least 0. Default: 1
---@field transform? ptlua.transform # Places it in its group.
---@field name? string # For the script's own use.

---A curve from (0, 0) to (1, 1).
---@alias ptlua.Easing fun(t: number): number

---The table that pt.emissive takes.
---@class ptlua.emissive_fields
---@field radiance? ptlua.color|ptlua.texture # What leaves the front, in every direction. At least 0. Default: 1
---@field two_sided? boolean # Whether the back shines too. Default: false
---@field falloff? number # Scales the radiance by the cosine to this power. At least 0. Default: 0
---@field surface? ptlua.material # What it reflects with; black if absent.

---The table that pt.environment takes.
---@class ptlua.environment_fields
---@field color? ptlua.color # The radiance; with a map, a tint. At least 0. Default: 1
---@field file? string # A latitude-longitude map, in any image format.
---@field image? ptlua.image # The same, as an image.
---@field cube? string|table<string, string|ptlua.image> # Six faces: files or images named px, nx, py, ny, pz and nz, or the folder that holds them.
---@field layout? "opengl"|"unmirrored" # Seen from inside, OpenGL's faces read backwards; "unmirrored" puts pz at -Z, so they do not. Default: "opengl"
---@field scale? number # Multiplies the radiance. At least 0. Default: 1
---@field rotation? number # Turns the map about +Y, in degrees, as pt.rotate does. Default: 0

---The table that pt.glass takes.
---@class ptlua.glass_fields
---@field ior? number # The index of refraction behind the surface, relative to that in front. From 0.01 to 100. Default: 1.5
---@field color? ptlua.color|ptlua.texture # Tints the light on each crossing. From 0 to 1. Default: 1
---@field roughness? number|ptlua.texture # Frosts the surface; 0 is clear. From 0 to 1. Default: 0
---@field absorption? ptlua.color # Beer's coefficient inside, per unit of length. At least 0. Default: 0
---@field thin? boolean # A pane that bends no ray, and that light sampling sees through. Default: false
---@field normal_map? ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale? number # Multiplies that tilt. Default: 1

---The table that pt.glossy takes.
---@class ptlua.glossy_fields
---@field color? ptlua.color|ptlua.texture # The reflectance head-on. From 0 to 1. Default: 1
---@field roughness? number|ptlua.texture # GGX's alpha is its square; 0 is sharp. From 0 to 1. Default: 0.2
---@field normal_map? ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale? number # Multiplies that tilt. Default: 1

---The table that pt.group takes.
---@class ptlua.group_fields
---@field material? ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform? ptlua.transform # Places it in its group.
---@field name? string # For the script's own use.
---@field [integer] ptlua.node? # Shapes, lights and groups.

---The table that pt.heatmap takes.
---@class ptlua.heatmap_fields
---@field measure? "relative"|"absolute"|"flip" # A pixel's error: the root of its relmse or its mse, or its FLIP. Default: "relative"
---@field scale? number # The error that gets the brightest colour; if absent, one that suits. Above 0.

---The table that pt.image takes.
---@class ptlua.image_fields
---@field width? integer # In pixels. From 1 to 65536.
---@field height? integer # In pixels. From 1 to 65536.
---@field aovs? table<string, ptlua.image> # Further images of this size, by name.
---@field [integer] any? # The same fields in order, without their names.

---The table that pt.keyframes takes.
---@class ptlua.keyframes_fields
---@field [integer] table<any, any>? # The keys, in order: { time, value }, each with an 'ease' if it likes.
---@field ease? string|ptlua.Easing # A curve's name, or a function. In a key, it holds from that key to the next. Default: "linear"
---@field spline? boolean # Rounds the corners with a Catmull-Rom spline, which may overshoot the keys. Default: false
---@field loop? boolean # Repeats with a period of 1, returning from the last key to the first. Default: false

---A number, a vector, a colour, or a table of those.
---@alias ptlua.Blendable number|ptlua.vec|string|table

---The table that pt.look_at takes.
---@class ptlua.look_at_fields
---@field eye? ptlua.vector # Where the origin goes.
---@field target? ptlua.vector # What -Z points at. Default: { 0, 0, 0 }
---@field up? ptlua.vector # What +Y leans towards. Default: { 0, 1, 0 }
---@field [integer] any? # The same fields in order, without their names.

---The table that pt.mesh takes.
---@class ptlua.mesh_fields
---@field vertices? table|string # A list of points.
---@field faces? table|string # Lists of vertex numbers, counter-clockwise seen from the front.
---@field normals? table|string # A vector for each vertex, to interpolate.
---@field uvs? table|string # A { u, v } for each vertex.
---@field colors? table|string # A colour for each vertex.
---@field file? string # An OBJ, PLY or STL file, in place of the lists.
---@field materials? table<string, ptlua.material> # Materials for some of the names that the file uses.
---@field smooth? boolean # False is flat; true interpolates normals, making them if need be; absent follows the data.
---@field material? ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform? ptlua.transform # Places it in its group.
---@field name? string # For the script's own use.

---The table that pt.mirror takes.
---@class ptlua.mirror_fields
---@field color? ptlua.color|ptlua.texture # The reflectance, at every angle. From 0 to 1. Default: 1
---@field normal_map? ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale? number # Multiplies that tilt. Default: 1

---The table that pt.mix takes.
---@class ptlua.mix_fields
---@field parts? { [1]: number, [2]: ptlua.material }[] # The items of the table: { weight, material }, ...
---@field [integer] { [1]: number, [2]: ptlua.material }? # A weight and a material each.

---The table that pt.phong takes.
---@class ptlua.phong_fields
---@field ambient? ptlua.color|ptlua.texture # Is added wherever it is seen, by the Whitted integrator only. At least 0. Default: 0
---@field diffuse? ptlua.color|ptlua.texture # The matte colour. At least 0. Default: 0.5
---@field specular? ptlua.color|ptlua.texture # The colour of highlights and reflections. At least 0. Default: 0
---@field shininess? number # The exponent of the highlights. At least 0. Default: 1
---@field emission? ptlua.color|ptlua.texture # The radiance that leaves the front. At least 0. Default: 0
---@field normal_map? ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale? number # Multiplies that tilt. Default: 1

---The table that pt.plot takes.
---@class ptlua.plot_fields
---@field [integer] ptlua.series_fields? # Several series.
---@field rows? table[] # The data as a list of tables, whose columns 'x', 'y' and 'z' name.
---@field x? string|any[] # The places along x, by default 1, 2, ...; or a column.
---@field y? string|any[] # The values; or a column, or a list of columns.
---@field z? string|number[][] # A heat map's values, as z[j][i] for y[j] and x[i]; or a column.
---@field series? string|string[] # The columns whose values split the rows into series.
---@field error? string|number[]|boolean # The error bars; or their column, or false for none.
---@field label? string|number # The name of the one series.
---@field file? string # Ends in .svg; or in .pdf or .png (at three times the size), through the program rsvg-convert.
---@field kind? "line"|"scatter"|"bar"|"heatmap" # If absent, a heat map with 'z', bars where x holds only words, and else lines.
---@field log? string # The logarithmic axes: "x", "y", "xy", or "z" for a heat map's colours.
---@field title? string # Plain text, wrapped to fit.
---@field x_label? string # Names the x axis.
---@field y_label? string # Names the y axis.
---@field z_label? string # Names a heat map's colours.
---@field x_range? number[] # { low, high }. Lines are cut at the edge. Bars and heat maps have none.
---@field y_range? number[] # The same for y.
---@field z_range? number[] # The same for a heat map's colours.
---@field width? number # In pixels, 96 to the inch: 320 fills one column of a two-column paper. From 160 to 10000. Default: 520
---@field height? number # If absent, one that suits. A figure grows if its labels leave no room. From 160 to 10000.

---The table that series takes.
---@class ptlua.series_fields
---@field x? any[] # The places along x; if absent, the plot's.
---@field y any[] # The values.
---@field error? number[] # The error bars.
---@field label? string|number # Its name in the legend.

---The table that pt.point_light takes.
---@class ptlua.point_light_fields
---@field position? ptlua.vector # Where it is. Default: { 0, 0, 0 }
---@field intensity? ptlua.color # Its power per steradian. At least 0. Default: 1
---@field attenuation? ptlua.vector # At distance d, the light is divided by a + b d + c d². At least 0. Default: { 0, 0, 1 }
---@field transform? ptlua.transform # Places it in its group.
---@field name? string # For the script's own use.

---The table that pt.principled takes.
---@class ptlua.principled_fields
---@field color? ptlua.color|ptlua.texture # The base colour. From 0 to 1. Default: 0.8
---@field metallic? number|ptlua.texture # 0 is plastic or paint, 1 is metal. From 0 to 1. Default: 0
---@field roughness? number|ptlua.texture # GGX's alpha is its square; 0 is sharp. From 0 to 1. Default: 0.5
---@field ior? number # The index of refraction of what is not metal. From 1 to 100. Default: 1.5
---@field transmission? number|ptlua.texture # The share of what is not metal that is glass. From 0 to 1. Default: 0
---@field thin? boolean # That glass is a pane, which bends no ray. Default: false
---@field absorption? ptlua.color # Beer's coefficient inside, per unit of length. At least 0. Default: 0
---@field emission? ptlua.color|ptlua.texture # The radiance that leaves the front. At least 0. Default: 0
---@field opacity? number|ptlua.texture # The share of the surface that is there at all. From 0 to 1. Default: 1
---@field alpha_cutoff? number # If above 0, the surface is solid where the opacity reaches this, and absent elsewhere. At least 0. Default: 0
---@field hide_back? boolean # The camera sees through its back, as in a game. It still casts shadows. Default: false
---@field normal_map? ptlua.texture # Tilts the normal: red along u, green along v.
---@field normal_scale? number # Multiplies that tilt. Default: 1

---The table that pt.quad takes.
---@class ptlua.quad_fields
---@field corner? ptlua.vector # Where both sides start. Default: { 0, 0, 0 }
---@field u ptlua.vector # The first side.
---@field v ptlua.vector # The second side.
---@field material? ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform? ptlua.transform # Places it in its group.
---@field name? string # For the script's own use.

---The table that pt.read_image takes.
---@class ptlua.read_image_fields
---@field encoding? "srgb"|"linear" # What the integers of an 8- or 16-bit file stand for. Default: "srgb"

---What a render did.
---@class ptlua.Stats
---@field seconds number # The time spent sampling.
---@field build_seconds number # The time spent preparing the scene.
---@field develop_seconds number # The time spent afterwards, on AOVs and denoising.
---@field spp integer # The samples that every pixel reached; under 'noise', those of the last to stop.
---@field samples integer # The samples that this call traced.
---@field rays integer # The rays that it traced along their paths.
---@field shadow_rays integer # The rays that it traced towards lights.
---@field mean_path_length number # Scattering points a path.
---@field path_lengths integer[] # Entry n, from 0, counts the paths of n scattering points; 255 has all longer ones too.
---@field invalid_samples integer # Samples dropped for not being finite.
---@field triangles integer # Those of the scene.
---@field threads integer # Those that were used.
---@field isa "avx512"|"avx2"|"base" # The kernel's instruction set.

---The table that pt.rotate takes.
---@class ptlua.rotate_fields
---@field axis? ptlua.vector # Of any length but 0.
---@field angle? number # In degrees, counter-clockwise seen from the axis's tip.
---@field [integer] any? # The same fields in order, without their names.

---The table that pt.scene takes.
---@class ptlua.scene_fields
---@field camera? ptlua.camera # Needed to render it.
---@field environment? ptlua.environment|ptlua.sky # What rays see when they leave; black if absent.
---@field [integer] ptlua.node? # Shapes, lights and groups.

---The table that pt.sky takes.
---@class ptlua.sky_fields
---@field elevation? number # The sun's height above the horizon, in degrees. From -90 to 90. Default: 45
---@field azimuth? number # Its bearing, in degrees from -Z towards +X. Default: 135
---@field sun? ptlua.vector # The direction towards the sun, in place of those two.
---@field turbidity? number # From very clear to hazy. From 2 to 10. Default: 2.5
---@field ground? ptlua.color # The colour of the ground below the horizon. From 0 to 1. Default: 0.3
---@field sun_size? number # The disc's diameter in degrees. A larger one softens shadows, and adds no light. From 0 to 90. Default: 0.53
---@field sun_scale? number # Multiplies the disc's light; 0 leaves only the sky. From 0 to 1000000. Default: 1
---@field width? integer # That of the panorama that it is computed on, in pixels. From 8 to 65536. Default: 2048
---@field color? ptlua.color # Tints it. At least 0. Default: 1
---@field scale? number # Multiplies the radiance. At least 0. Default: 1
---@field rotation? number # Turns the map about +Y, in degrees, as pt.rotate does. Default: 0

---The table that pt.sphere takes.
---@class ptlua.sphere_fields
---@field center? ptlua.vector # Its middle. Default: { 0, 0, 0 }
---@field radius? number # Half its width. Above 0. Default: 1
---@field material? ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform? ptlua.transform # Places it in its group.
---@field name? string # For the script's own use.

---The table that pt.sweep takes.
---@class ptlua.sweep_fields
---@field scene ptlua.scene|(fun(cell: table): ptlua.scene, ptlua.Options?) # A scene, or function(cell) that returns one.
---@field options? ptlua.Options # Render options for all cells. With 'time' in place of 'spp', cells are compared at equal time.
---@field vary? table<string, any[]> # A list of values for each name. Rows come with the names in alphabetical order, the last changing fastest.
---@field cells? table[] # Values for combinations that form no grid. Each table is crossed with 'vary', and may have a 'label'.
---@field repeats? integer # Renders of each cell, with different seeds. The first has the seed of 'options'. At least 1. Default: 4
---@field reference? table|ptlua.image|string # Render options for the reference; or an image, or its path.
---@field cache? string # A folder that keeps finished renders. Without one, they all stay in memory until the end, at 12 bytes a pixel.

---What a sweep has measured.
---@class ptlua.Results
---@field rows ptlua.Row[] # One for each cell.
---@field varied string[] # The names of the varied values.
---@field options table # The render options that all the cells share.
---@field repeats integer # The renders of each cell.
---@field references table[] # Each reference's options, and its own relmse.
---@field warnings string[] # Those that were printed.
---@field version string # That of ptlua.
---@field pictures table<table, { image: ptlua.image, reference: ptlua.image }> # By row, so that rows can be sorted.
local Results = {}

---Prints the table of the main figures, as `print(results)` does.
function Results:print() end

---Writes every figure in full.
---@param path string # Ends in .csv or .json.
function Results:save(path) end

---Writes one page with the plots, a sortable table, and each cell's picture against the reference.
---@param path string # Ends in .html.
---@param settings? ptlua.results_report_fields
function Results:report(path, settings) end

---The results of some of the cells.
---@param conditions table|(fun(row: ptlua.Row): boolean) # Values that a row must have, or a test of it.
---@return ptlua.Results
function Results:where(conditions) end

---A cell's first repeat.
---@param row table|integer # A row, its number, or some of its values.
---@return ptlua.image
function Results:image(row) end

---The image that a cell was measured against.
---@param row? table|integer # As for results:image; if absent, the first.
---@return ptlua.image
function Results:reference(row) end

---The row with the highest efficiency or spp_reached, the bias nearest to 0, or the lowest of any other figure.
---@param name? string # If absent, "efficiency".
---@param direction? "min"|"max" # Overrides that choice.
---@return ptlua.Row
function Results:best(name, direction) end

---The least-squares slope of log y against log x: the exponent of a power law.
---@param x string
---@param y string
---@return number
function Results:slope(x, y) end

---pt.plot of the rows. 'y' is relmse if absent, and 'series' the other varied names.
---@param spec ptlua.plot_fields|{ where: table|function } # Those of pt.plot, and 'where' as for results:where.
---@return string svg
function Results:plot(spec) end

---A cell's varied values and its figures. Each figure has a standard error: relmse_se, and so on.
---@class ptlua.Row
---@field seconds number # Of sampling and any denoising, for one render; building the scene is left out.
---@field mean number # The picture's mean value.
---@field bias number # That minus the reference's.
---@field variance number # Of a pixel, from one render to the next.
---@field bias2 number # The squared error that would be left after infinitely many renders.
---@field mse number # The mean squared error of one render: variance + bias2.
---@field relmse number # The same, with each squared error divided by r² + 0.01, where r is the reference's value.
---@field efficiency number # 1 / (relmse × seconds). With no bias and independent samples, spp does not change it.
---@field mean_path_length number # Scattering points a path.
---@field rays number # Those that one render traced along its paths.
---@field spp_reached number # The samples that every pixel got; with 'noise', the most that any did.
---@field cpu string # The machines that rendered the cell.
---@field [string] any # The varied values, and the standard errors.

---The table that results:report takes.
---@class ptlua.results_report_fields
---@field title? string # The page's heading.
---@field plots? table[] # The fields of results:plot for each plot; if absent, those of the main figures.
---@field exposure? number # For the pictures, as in image:save.
---@field tonemap? string # For the pictures, as in image:save.

---The table that pt.texture takes.
---@class ptlua.texture_fields
---@field file? string # An image file, whose bottom left is at uv (0, 0).
---@field image? ptlua.image # An image, of which a copy is taken.
---@field contents? string # The bytes of an image file.
---@field checker? ptlua.color[] # Two colours, on squares of side 0.5. At least 0.
---@field vertex_colors? boolean # Multiplies it by the mesh's colours, if there are any. Default: false
---@field tint? ptlua.color # Multiplies it. At least 0. Default: 1
---@field scale? number|number[] # How often it repeats along u and v. Default: 1
---@field offset? number|number[] # Is added to the scaled uv. Default: 0
---@field wrap? "repeat"|"clamp"|"mirror"|("repeat"|"clamp"|"mirror")[] # What lies past its edges: one word, or those for u and v. Default: "repeat"
---@field linear? boolean # The colours of an 8 or 16-bit file are not sRGB. Default: false
---@field nearest? boolean # Shows texels as squares, without interpolating. Default: false
---@field channel? "auto"|"red"|"green"|"blue"|"alpha" # What it gives as a number: "auto" is alpha for an opacity, if any, or else the mean colour. Default: "auto"

---The table that pt.triangle takes.
---@class ptlua.triangle_fields
---@field vertices table|string # Three points, counter-clockwise seen from the front.
---@field normals? table|string # A vector for each vertex, to interpolate.
---@field uvs? table|string # A { u, v } for each vertex.
---@field colors? table|string # A colour for each vertex.
---@field material? ptlua.material # If absent, its group's, or else grey diffuse.
---@field transform? ptlua.transform # Places it in its group.
---@field name? string # For the script's own use.

---The table that pt.turntable takes.
---@class ptlua.turntable_fields
---@field scene ptlua.scene # It is left as it was found.
---@field node? ptlua.node # A node of the scene, which spins under still lights. If absent, the camera orbits.
---@field subject? ptlua.node # The node to frame and to orbit: the model, say, and not its floor. If absent, 'node', or the scene.
---@field axis? ptlua.vector # What it turns about, in the world. Default: { 0, 1, 0 }
---@field center? ptlua.vector # A point on the axis: the middle of 'node' or 'subject', else the camera's target, else the scene's middle.
---@field angle? number # Degrees, counter-clockwise seen from the axis's tip; negative turns the other way. Default: 360
---@field options? ptlua.Options # Render options and those of image:save, for every frame.
---@field frames? integer # How many there are. From 1 to 1000000. Default: 48
---@field fps? number # Frames a second. From 0.01 to 1000. Default: 24
---@field inclusive? boolean # Ends on t = 1. Leave it off for a loop, whose last frame would repeat its first. Default: false
---@field output? string # The names of the frames, such as "out/%03d.png".
---@field video? string|string[] # A video's name, or a list. It or 'output' is needed; "" counts as absent.

return pt
