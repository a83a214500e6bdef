-- The parts of a file's path.
local paths = {}

---@param path string
---@return string folder with its last slash, or ""
function paths.folder(path)
  return path:match "^.*/" or ""
end

---@param path string
---@return string name without the folder
function paths.name(path)
  return path:match "[^/]*$"
end

---@param path string
---@return string extension in lower case and without its dot, or ""
function paths.extension(path)
  return (path:match "%.([^./]*)$" or ""):lower()
end

---@param path string
---@return string path without any ".gz" at its end
function paths.uncompressed(path)
  return (path:gsub("%.[gG][zZ]$", ""))
end

---@param uri string a relative one, as in glTF
---@return string path
function paths.from_uri(uri)
  return (uri:gsub("%%(%x%x)", function(digits)
    return string.char(tonumber(digits, 16))
  end))
end

return paths
