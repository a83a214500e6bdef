-- The formulas that renders are checked against, in doubles and apart from the renderer's own.

local pt = require "ptlua"

local optics = {}

local function vec(point)
  return pt.vec(point[1], point[2], point[3])
end

-- The share of light that a boundary reflects, by Fresnel's sine and tangent laws.
function optics.reflectance(cosine, ior)
  local incident = math.acos(math.min(cosine, 1 - 1e-12))
  if math.sin(incident) >= ior then
    return 1
  end
  local refracted = math.asin(math.sin(incident) / ior)
  local difference, sum = incident - refracted, incident + refracted
  return ((math.sin(difference) / math.sin(sum)) ^ 2 + (math.tan(difference) / math.tan(sum)) ^ 2) / 2
end

-- The form factors below are for a point at the origin that faces +Y: a diffuse surface there shows its albedo times
-- the lamp's radiance times the factor.

-- Lambert's formula. It is positive where the polygon's front faces the origin.
function optics.polygon_factor(corners)
  local sum = 0
  for i, corner in ipairs(corners) do
    local from, to = vec(corner):normalized(), vec(corners[i % #corners + 1]):normalized()
    local across = to:cross(from)
    sum = sum + math.atan(across:length(), from:dot(to)) * across:normalized().y
  end
  return sum / (2 * math.pi)
end

function optics.quad_factor(quad)
  local corner, u, v = quad.corner, quad.u, quad.v
  return optics.polygon_factor { corner, corner + u, corner + u + v, corner + v }
end

-- A closed convex mesh's front faces cover just what its back faces do.
function optics.convex_factor(mesh, transform)
  local sum, vertices = 0, mesh.vertices
  for _, face in ipairs(mesh.faces) do
    local corners = {}
    for i, number in ipairs(face) do
      corners[i] = transform:point(vertices[number])
    end
    sum = sum + math.abs(optics.polygon_factor(corners))
  end
  return sum / 2
end

-- The unit sphere under a transform, by its outline.
function optics.ellipsoid_factor(transform)
  local eye = transform:inverse():point { 0, 0, 0 }
  local first = eye:cross { 1, 2, 3 }:normalized()
  local second, radius = eye:normalized():cross(first), math.sqrt(1 - 1 / eye:dot(eye))
  local outline = {}
  for i = 1, 720 do
    local angle = math.rad(i / 2)
    outline[i] = transform:point(eye / eye:dot(eye) + (first * math.cos(angle) + second * math.sin(angle)) * radius)
  end
  return math.abs(optics.polygon_factor(outline))
end

-- By quadrature, for a quad whose radiance is `radiance(direction to it, cosine at the quad, u, v)`.
function optics.varying_factor(quad, radiance)
  local steps, sum = 96, 0
  local corner, across, along = quad.corner, quad.u, quad.v
  local normal = across:cross(along)
  for i = 1, steps do
    for j = 1, steps do
      local u, v = (i - 0.5) / steps, (j - 0.5) / steps
      local point = corner + across * u + along * v
      local direction = point:normalized()
      local facing = math.abs(direction:dot(normal))
      sum = sum + radiance(direction, facing / normal:length(), u, v) * (facing * direction.y / point:dot(point))
    end
  end
  return sum / (math.pi * steps * steps)
end

return optics
