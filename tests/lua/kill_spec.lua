local core = require "ptlua.core"
local jobs = require "support.jobs"

local KILLED = 128 + 9

describe("after SIGKILL at any moment #slow", function()
  for kind, kills in pairs { render = 34, sweep = 33, animation = 33 } do
    it("every file is whole or absent, and a rerun gives the unbroken " .. kind, function()
      local unbroken <close> = jobs.folder(kind)
      local started = core.clock()
      jobs.finish(unbroken)
      local duration, expected = core.clock() - started, jobs.products(unbroken)
      assert.is_not_nil(next(expected))

      math.randomseed(kills, #kind)
      local landed, amid_work = 0, 0
      while landed < kills or amid_work < kills // 4 do
        local folder <close> = jobs.folder(kind)
        local delay = ("%.4f"):format(0.001 + duration * math.random())
        local result = folder:run { "--quiet", "job.lua", launcher = { "timeout", "--foreground", "--preserve-status",
          "--signal=KILL", delay } }
        assert(result.status == KILLED or result.status == 0, result.err)
        local left = jobs.products(folder)
        local has_work = next(left) or next(jobs.files(folder, "work"))
        if result.status == KILLED then
          landed, amid_work = landed + 1, amid_work + (has_work and 1 or 0)
        end
        -- The machine's speed varies, so the span of the moments follows it.
        duration = duration * (result.status == 0 and 0.85 or has_work and 1 or 1.1)

        -- A checkpoint or a cached render that was not whole would be an error or a warning here.
        jobs.finish(folder)
        local made = jobs.products(folder)
        for name, bytes in pairs(left) do
          if name:find "/%.ptlua%-%d+%-%d+%.tmp$" then
            made[name] = nil
          else
            assert(bytes == expected[name], ("%s is not whole after %s s"):format(name, delay))
          end
        end
        assert.same(expected, made)
      end
    end)
  end
end)
