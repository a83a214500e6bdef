local animations = require "support.animations"
local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

-- Runs a turntable of four frames, and returns what `observe` gives for the scene at each.
local function turn(spec, observe)
  local folder <close> = support.folder()
  local seen = {}
  local _ <close> = animations.watch_renders(function(scene, options)
    table.insert(seen, observe(scene, options))
  end)
  spec.frames, spec.output, spec.options = spec.frames or 4, folder:path "%d.pfm", spec.options or animations.TINY
  pt.turntable(spec)
  return seen
end

local function eye(scene)
  return scene.camera.eye
end

local function all_near(expected, actual)
  assert.equal(#expected, #actual)
  for i, point in ipairs(expected) do
    support.near(point, actual[i])
  end
end

describe("pt.turntable", function()
  it("orbits the camera's target, and stops one step short of the start", function()
    local scene = support.ball_scene()
    scene.camera = pt.camera { eye = { 1, 2, 5 }, target = { 1, 0, 0 }, fov = 20, aperture = 0.25, focus = 3 }
    all_near({ { 1, 2, 5 }, { 6, 2, 0 }, { 1, 2, -5 }, { -4, 2, 0 } }, turn({ scene = scene }, function()
      local camera = scene.camera
      assert.same({ 20, 0.25, 3 }, { camera.fov, camera.aperture, camera.focus })
      support.near((pt.vec(1, 0, 0) - camera.eye):normalized(), select(2, camera:ray(1, 1, 2, 2)))
      return camera.eye
    end))
  end)

  it("takes an axis, a centre and an angle", function()
    local spec = { scene = support.ball_scene(), axis = { 2, 0, 0 }, center = { 0, 0, 1 }, angle = -180 }
    spec.frames, spec.inclusive = 3, true
    all_near({ { 0, 0, 5 }, { 0, 4, 1 }, { 0, 0, -3 } }, turn(spec, eye))
  end)

  it("orbits the scene when the camera has only a transform, and a subject when there is one", function()
    local scene = support.ball_scene()
    scene.camera = pt.camera { transform = pt.translate { 0, 0, 5 } }
    support.near({ 0, 0, -5 }, turn({ scene = scene }, eye)[3])
    local small = pt.sphere { center = { 0, 0, 2 }, radius = 0.1 }
    support.near({ 0, 0, -1 }, turn({ scene = scene:add(small), subject = small }, eye)[3])
  end)

  it("spins a node about its middle and the world's axis, however its groups are placed", function()
    local scene = support.ball_scene()
    local node = pt.box { min = { -1, -1, -1 }, transform = pt.translate { 0, 0, 3 } }
    local outer = pt.rotate { axis = { 1, 0, 0 }, angle = -90 } * pt.scale { -2, 1, 1 }
    scene:add(pt.group { pt.group { node }, transform = outer })
    all_near({ { -2, 3, 0 }, { 0, 3, 2 }, { 2, 3, 0 }, { 0, 3, -2 } }, turn({ scene = scene, node = node }, function()
      support.near({ 0, 0, 5 }, scene.camera.eye)
      return (outer * node.transform):point { 1, 0, 0 }
    end))
  end)

  it("keeps the subject in view, and large, where there is no camera", function()
    local box = pt.box { min = { 10, 0, 0 }, max = { 16, 1, 1 }, material = pt.emissive {} }
    local alone, on_floor = pt.scene { box }, pt.scene { box, pt.box { min = { -99, -2, -99 }, max = { 99, -1, 99 } } }
    for _, spec in ipairs {
      { scene = alone },
      { scene = alone, axis = { 0, 0, -1 } },
      { scene = on_floor, subject = box },
      { scene = on_floor, node = box },
    } do
      spec.frames, spec.options = 8, { width = 8, height = 12, spp = 1 }
      local reaches = turn(spec, function(scene)
        local to_view, reach = scene.camera.transform:inverse() * box.transform, 0
        for i = 0, 7 do
          local point = to_view:point { 10 + 6 * (i & 1), i >> 1 & 1, i >> 2 }
          reach = math.max(reach, math.abs(point.x / point.z) * 1.5, math.abs(point.y / point.z))
        end
        return reach / math.tan(math.rad(scene.camera.fov / 2))
      end)
      assert.near(0.9, math.max(table.unpack(reaches)), 0.1)
      assert.is_nil(spec.scene.camera)
    end
  end)

  it("leaves the scene as it was, after an error too", function()
    local scene, ball = support.ball_scene()
    ball.transform = pt.rotate { axis = { 1, 2, 3 }, angle = 10 }
    local camera, before = scene.camera, core.fingerprint(scene)
    for _, spec in ipairs { { scene = scene }, { scene = scene, node = ball } } do
      for _, failing in ipairs { 3, 5 } do
        local count = 0
        assert.equal(failing == 5, (pcall(turn, spec, function()
          count = count + 1
          return count < failing or error "a slip"
        end)))
        assert.is_true(rawequal(camera, scene.camera))
        assert.equal(before, core.fingerprint(scene))
      end
    end
  end)

  it("skips every frame on a rerun", function()
    local folder <close> = support.folder()
    local spec = { scene = support.ball_scene(), options = animations.TINY, frames = 3, video = folder:path "x.apng" }
    assert.same({ 3, 0 }, { pt.turntable(spec).rendered, pt.turntable(spec).rendered })
  end)

  it("refuses a bad request", function()
    local scene = support.ball_scene()
    for message, spec in pairs {
      ["'scene' is required"] = {},
      ["the node in field 'node' is not in the scene"] = { scene = scene, node = pt.sphere {} },
      ["field 'subject' must be of type"] = { scene = scene, subject = "ball" },
      ["'axis' has no direction"] = { scene = scene, axis = { 0, 0, 0 } },
      ["'center' must be three numbers"] = { scene = scene, center = { 0, 0 } },
      ["'angle' must be finite"] = { scene = scene, angle = math.huge },
    } do
      spec.video = "never.apng"
      support.fails(message, function()
        pt.turntable(spec)
      end)
    end
  end)
end)

describe("turntable.lua", function()
  it("turns its knot, or a model", function()
    local folder <close> = support.folder { ["a b.obj"] = "v 90 0 0\nv 99 0 0\nv 90 9 3\nf 1 2 3\n" }
    local first_frames = {}
    for i, model in ipairs { "", "a b.obj" } do
      support.output(folder:run { "turntable.lua", "width=12", "height=9", "spp=1", "frames=3", "model=" .. model })
      assert.equal(3, select(2, folder:read("turntable.apng"):gsub("fcTL", "")))
      first_frames[i] = folder:read "turntable/001.png"
      assert.not_equal(first_frames[i], folder:read "turntable/002.png")
    end
    assert.not_equal(first_frames[1], first_frames[2])
  end)
end)
