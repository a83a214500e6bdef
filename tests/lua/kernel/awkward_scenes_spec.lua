local measure = require "support.measure"
local props = require "support.props"
local pt = require "ptlua"
local support = require "support"

local albedo = props.albedo

describe("the whole scene", function()
  local function placed(transform, size)
    local stage = props.stage(size)
    stage:add(pt.point_light { position = { 1, 2, 2 }, intensity = 3 * size ^ 2 })
    stage:add(pt.directional_light { direction = { 1, -2, -1 }, irradiance = 0.5 })
    stage.transform = transform
    local camera = props.stage_camera()
    camera = props.stage_camera { eye = transform:point(camera.eye), target = transform:point(camera.target) }
    return pt.scene { camera = camera, environment = pt.environment { color = 0.1 }, stage }
  end

  -- The same seed draws the same paths, but for those that rounding turns aside.
  local options = { spp = 64, max_depth = 5, light_choice = "all" }
  local plain = measure.render(placed(pt.scale(1), 1), options)
  for _, case in ipairs {
    { "scaled by 0.001", pt.scale(1e-3), 1e-3 },
    { "scaled by 10,000", pt.scale(1e4), 1e4 },
    { "moved 10,000 away", pt.translate { 1e4, -1e4, 1e4 }, 1 },
  } do
    it(case[1] .. " gives the same image", function()
      local image = measure.render(placed(case[2], case[3]), options)
      support.near({ plain:mean() }, { image:mean() }, 0.002)
      measure.pixels(image, plain, 0.1)
    end)
  end

  it("mirrored gives the mirror image, with its lamps still shining inward #slow", function()
    local reference = measure.render(placed(pt.scale(1), 1), { spp = 512 })
    measure.expect(placed(pt.scale { -1, 1, 1 }, 1), { {} }, measure.picture(function(x, y)
      return { reference:get(15 - x, y) }
    end), { accuracy = 0.025 })
  end)
end)

describe("a unit sphere", function()
  it("is hit inside a glass shell of radius 1.00004", function()
    local scene = props.under_sky(pt.sphere { radius = 1.00004, material = pt.glass { ior = 1 } })
    scene.camera.ortho_height = 1.4
    scene:add(pt.sphere { material = pt.emissive { radiance = albedo } })
    measure.pixels(measure.render(scene, { spp = 16 }), albedo, 1e-4)
    scene[1].material.ior = 1.5
    -- Only a ray that slipped past the black sphere could scatter twice.
    scene[2].material = pt.diffuse { color = 0 }
    measure.pixels(measure.render(scene, { spp = 16, min_depth = 2 }), 0, 0)
  end)

  it("has no rings from 1,000 units away", function()
    local scene = pt.scene {
      camera = pt.camera { eye = { 600, 0, 800 }, fov = math.deg(2 * math.atan(0.7e-3)) },
      pt.sphere { material = pt.diffuse { color = 1 } },
      pt.directional_light { direction = { -3, 0, -4 }, irradiance = math.pi },
    }
    measure.pixels(measure.render(scene, { width = 64, height = 64, spp = 1, filter = "center" }), function(x, y)
      return math.sqrt(1 - ((x - 31.5) ^ 2 + (y - 31.5) ^ 2) * (1.4 / 64) ^ 2)
    end, 0.004)
  end)

  it("that is coarse and smooth has no steps in its shadow's edge", function()
    for _, rings in ipairs { 4, 8 } do
      local globe = props.globe(rings, { smooth = true, material = pt.diffuse { color = 1 } })
      local light = pt.vec(1, 0.3, 0.2):normalized()
      local scene = pt.scene {
        camera = pt.camera { eye = { 0, 0, 5 }, ortho_height = 1.1 },
        globe,
        pt.directional_light { direction = -light, irradiance = math.pi },
      }
      local image = measure.render(scene, { width = 48, height = 48, spp = 1, filter = "center", max_depth = 1 })
      measure.pixels(image, function(x, y)
        return math.max(0, scene:intersect(scene.camera:ray(x + 0.5, y + 0.5, 48, 48)).normal:dot(light))
      end, 0.03)
    end
  end)
end)

describe("a ray along an axis", function()
  local function fan(blades)
    local vertices, faces = { { 0, 0, 0 } }, {}
    for i = 1, blades do
      vertices[i + 1] = { 2 * math.cos(2 * math.pi * i / blades), 2 * math.sin(2 * math.pi * i / blades), 0 }
      faces[i] = { 1, i + 1, i % blades + 2 }
    end
    return pt.mesh { vertices = vertices, faces = faces }
  end

  it("hits a quad's diagonal and the centre of a fan", function()
    local quad = pt.quad { corner = { -1, -1, 0 }, u = { 2, 0, 0 }, v = { 0, 2, 0 } }
    for _, shape in ipairs { quad, fan(8), fan(64), fan(256) } do
      for _, axis in ipairs { { 0, 0, 1 }, { 1, 0, 0 }, { 0, 1, 0 } } do
        local turn = pt.rotate { axis = axis, angle = 90 }
        local scene = pt.scene { pt.group { shape, transform = turn } }
        for step = -3, 3 do
          for _, side in ipairs { 1, -1 } do
            local hit = scene:intersect(turn:point { step / 4, step / 4, 3 * side }, turn:vector { 0, 0, -side })
            assert.near(3, assert(hit, "missed").distance, 1e-5)
          end
        end
      end
    end
  end)
end)

describe("what is degenerate", function()
  it("renders from a camera that looks along its up, and refuses one at its target", function()
    local scene = props.under_sky(pt.sphere { material = pt.diffuse { color = albedo } })
    for _, height in ipairs { 3, -3 } do
      scene.camera = pt.camera { eye = { 0, height, 0 }, fov = 20 }
      measure.expect(scene, { {} }, albedo)
    end
    support.fails("target", function() pt.camera { eye = { 1, 2, 3 }, target = { 1, 2, 3 } } end)
  end)

  it("is refused where it is made", function()
    support.fails("singular", function() pt.sphere { transform = pt.scale { 1, 0, 1 } } end)
    support.fails("radius", function() pt.sphere { radius = 0 } end)
  end)

  it("or is not drawn", function()
    local glow, shrink = pt.emissive { two_sided = true }, pt.scale { 1e-25, 1, 1e-25 }
    local function flattened(shape)
      return function()
        shape.transform = shrink
        return pt.group { shape, material = glow, transform = pt.translate { 0, 3, 0 } * shrink }
      end
    end
    for _, make in ipairs {
      function() return pt.quad { corner = { 0, 1, 0 }, u = { 1, 0, 0 }, v = { 2, 0, 0 }, material = glow } end,
      function() return pt.triangle { vertices = { { 0, 1, 0 }, { 0, 1, 0 }, { 1, 1, 0 } }, material = glow } end,
      function() return pt.sphere { center = { 0, 1, 0 }, radius = 1e-30, material = glow } end,
      function() return pt.point_light { position = { 0, 0, 0 }, intensity = 0 } end,
      flattened(pt.sphere {}),
      flattened(pt.box {}),
      flattened(props.globe(6)),
    } do
      local made, node = pcall(make)
      if made then
        measure.expect(props.over_floor { node, environment = pt.environment {} }, { {}, { light_choice = "all" } },
          albedo)
      else
        support.contains(node, "awkward_scenes_spec.lua:")
      end
    end
  end)
end)

describe("a scene", function()
  it("with no objects shows the environment", function()
    local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 1 } }, environment = pt.environment { color = albedo } }
    measure.pixels(measure.render(scene, { spp = 2 }), albedo, 0)
  end)

  local function run(nodes, options)
    local script = "print(pt.render(pt.scene { camera = pt.camera { eye = { 0, 0, 3 } }, %s }, "
      .. "{ width = 4, height = 4, %s }):mean())"
    local result = support.run { "-e", script:format(nodes, options) }
    return support.output(result), result.err
  end

  it("with no lights is black, with a warning", function()
    for _, nodes in ipairs { "pt.sphere {}", "" } do
      local out, err = run(nodes, "")
      assert.equal("0.0\t0.0\t0.0\n", out)
      support.contains(err, "no lights")
    end
  end)

  it("warns that strategy 'bsdf' cannot find a point light", function()
    local nodes = "pt.sphere {}, pt.point_light { position = { 0, 0, 3 } }"
    support.contains(select(2, run(nodes, "strategy = 'bsdf'")), "point and directional lights give nothing")
    assert.is_nil(select(2, run(nodes, "")):find "warning")
  end)

  it("drops and counts samples that are not finite", function()
    local scene = props.over_floor { pt.point_light { position = { 0, 0.01, 0 }, intensity = 3e38 } }
    local image, stats = pt.render(scene, { width = 4, height = 4, spp = 2 })
    assert.equal(32, stats.invalid_samples)
    measure.pixels(image, 0, 0)
  end)
end)

describe("a fine mesh with distant scenery in it", function()
  it("shows the camera what it would without", function()
    local function picture(far)
      local vertices, faces = { { 0, 0, far }, { 1e-3, 0, far }, { 0, 1e-3, far }, { far, far, far } }, { { 1, 2, 3 } }
      faces[2] = far < 0 and { 4, 2, 1 } or nil
      for i = 0, 41 * 41 - 1 do
        vertices[i + 5] = { i % 41 / 20 - 1, i // 41 / 20 - 1, 1 + 0.1 * math.sin(i) }
        faces[#faces + 1] = i % 41 < 40 and i < 41 * 40 and { i + 5, i + 6, i + 47, i + 46 } or nil
      end
      local scene = pt.scene { camera = pt.camera { eye = { 1, 1, 3 }, target = { 0.2, 0.2, 1 }, fov = 20 },
        pt.mesh { vertices = vertices, faces = faces } }
      return measure.render(scene, { width = 2, height = 2, aovs = "depth", max_depth = 0 }).aovs.depth
    end
    measure.pixels(picture(-300), picture(0), 1e-4)
  end)
end)
