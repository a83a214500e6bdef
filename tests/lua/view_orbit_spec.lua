local Orbit = require "ptlua.view.orbit"
local Pace = require "ptlua.view.pace"
local core = require "ptlua.core"
local pt = require "ptlua"
local support = require "support"

local near = support.near
local scene = support.ball_scene()
local place = pt.look_at { eye = { 1, 2, 5 }, target = { 0, 0, 0 } }
local cameras = {
  plain = { eye = { 1, 2, 5 }, fov = 30 },
  z_up = { eye = { 1, -5, 2 }, up = { 0, 0, 1 } },
  from_above = { eye = { 0, 5, 0 }, up = { 0, 0, -1 } },
  orthographic = { eye = { 1, 2, 5 }, ortho_height = 3 },
  lens = { eye = { 1, 2, 5 }, aperture = 0.1 },
  focused = { eye = { 1, 2, 5 }, aperture = 0.1, focus = 4.5 },
  placed = { transform = place },
  rolled = { transform = place * pt.rotate { axis = { 0, 0, 1 }, angle = 30 } },
  mirrored = { transform = place * pt.scale { -1, 1, 1 }, aperture = 0.1, focus = 5 },
}

local function picture(camera)
  scene.camera = camera
  return core.fingerprint((pt.render(scene, { width = 12, height = 9, spp = 2 })))
end

local function assert_on_ray(point, camera, x, y)
  local origin, direction = camera:ray(x, y, 100, 100)
  assert.near(0, (point - origin):cross(direction):length(), 1e-4)
end

for name, fields in pairs(cameras) do
  describe("the orbit of a camera that is " .. name, function()
    local camera, orbit
    before_each(function()
      camera = pt.camera(fields)
      orbit = Orbit.new(camera, scene)
    end)

    it("does not jump at the first move, and comes back from a round trip", function()
      orbit:turn(30, 10)
      assert.is_true((orbit.camera.eye - camera.eye):length() > 1)
      orbit:turn(-30, -10)
      orbit:zoom(2)
      orbit:zoom(0.5)
      for _, corner in ipairs { 0, 100 } do
        local origin, direction = camera:ray(corner, 0, 100, 100)
        assert_on_ray(origin + direction * 5, orbit.camera, corner, 0)
      end
      assert.near(camera.aperture > 0 and camera.focus or orbit.camera.focus, orbit.camera.focus, 1e-4)
      assert.equal(core.fingerprint(pt.camera(fields)), core.fingerprint(camera))
    end)

    it("keeps the target under the pointer in a pan", function()
      local target = orbit.target
      orbit:pan(0.2, -0.1)
      assert_on_ray(target, orbit.camera, 70, 40)
    end)

    it("turns the near side of the scene the way of the drag", function()
      local front = (orbit.target + camera.eye) / 2
      orbit:turn(5, 5)
      local seen = orbit.camera.transform:inverse():point(front)
      assert.is_true(seen.x > 0 and seen.y < 0)
    end)

    it("magnifies about the middle in a zoom", function()
      local origin, direction = camera:ray(60, 50, 100, 100)
      local ahead = (orbit.target - camera.eye):normalized()
      local point = origin + direction * (ahead:dot(orbit.target - origin) / ahead:dot(direction))
      orbit:zoom(2)
      assert_on_ray(point, orbit.camera, 70, 50)
    end)

    it("centres and focuses on the point that it is aimed at", function()
      orbit:aim(pt.vec(0.6, 0, 0.8))
      assert_on_ray(pt.vec(0.6, 0, 0.8), orbit.camera, 50, 50)
      assert.near(orbit:distance(), camera.aperture > 0 and orbit.camera.focus or orbit:distance(), 1e-5)
    end)

    it("prints code that gives the same bits", function()
      for _, move in ipairs { "unmoved", "turn", "pan", "zoom", "walk" } do
        if orbit[move] then
          orbit[move](orbit, move == "zoom" and 1.3 or 0.1, 0.07)
        end
        assert.equal(picture(orbit.camera), picture(load("return " .. orbit:code(), "code", "t", { pt = pt })()))
      end
    end)

    it("survives the poles and endless zooming", function()
      for _, factor in ipairs { 10, 0.1 } do
        for _ = 1, 100 do
          orbit:turn(7, factor > 1 and 50 or -50)
          orbit:zoom(factor)
        end
        local before = orbit.camera
        orbit:zoom(1 / factor)
        assert.are_not.equal(before, orbit.camera)
      end
    end)
  end)
end

describe("the orbit", function()
  it("of a placed camera is level, about what it looks at", function()
    local orbit = Orbit.new(pt.camera { transform = place }, scene)
    near({ 0, 1, 0 }, orbit.up)
    near(pt.vec(1, 2, 5):normalized(), orbit.target)
  end)

  it("prints only what is needed", function()
    assert.equal("pt.camera { eye = { 1, 2, 5 }, target = { 0, 0, 0 }, fov = 30 }",
      Orbit.new(pt.camera(cameras.plain), scene):code())
  end)
end)

describe("the pace of a moving camera", function()
  local function settle(speed, overhead)
    local pace, width, height, spp = Pace.new(), 0, 0, 0
    for _ = 1, 20 do
      width, height, spp = pace:plan(512, 256)
      pace:record(width * height * spp, width * height * spp / speed, overhead)
    end
    return width * height * spp / speed + overhead, width, height, spp
  end

  it("fills most of a thirtieth of a second, on any machine", function()
    for _, speed in ipairs { 1e5, 1e6, 5e6, 3e7 } do
      local seconds, width, height = settle(speed, 0.005)
      assert.is_true(seconds < 1 / 30 and seconds > 1 / 60)
      assert.near(2, width / height, 0.1)
    end
  end)

  it("takes more samples rather than more pixels than the window has", function()
    assert.same({ 512, 256, 4 }, { select(2, settle(3e7, 0.005)) })
  end)

  it("keeps a picture where the display alone is too slow", function()
    assert.is_true(select(2, settle(1e7, 0.2)) > 256)
  end)
end)
