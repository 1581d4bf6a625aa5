-- Styles the plain Markdown that the notebooks emit, for both renderers: callouts, outcome words, captions that stay
-- with their figure or table, column widths, the order of the sections, and a contents list after the PDF's first.

local typst = FORMAT:match("typst")
local kinds = {
  ["Alert"] = "alert", ["No alert"] = "passed", ["Passed"] = "passed", ["Good fit"] = "passed",
  ["Not evaluable"] = "unknown", ["Not checked"] = "unknown",
  ["Fair fit"] = "unknown", ["Caution"] = "caution", ["Unfit"] = "alert",
}
local LONG_WORD = 22
-- So many characters of the command font fit a line of the PDF.
local COMMAND_WIDTH = 86

local function lead(block)
  local first = block and block.t == "Para" and block.content[1]
  return first and first.t == "Strong" and pandoc.utils.stringify(first) or ""
end

local function wrap(blocks, class, typst_call)
  if not typst then return { pandoc.Div(blocks, { class = class }) } end
  return pandoc.Blocks({ pandoc.RawBlock("typst", typst_call .. "[") }) .. blocks .. { pandoc.RawBlock("typst", "]") }
end

local function caption(block)
  return pandoc.Blocks(wrap(pandoc.Blocks({ block }), "caption", "#fdrkit-caption"))
end

-- A run name has no spaces, so it would push a table off the page unless it may break.
local function breakable(str)
  if utf8.len(str.text) < LONG_WORD then
    -- Quarto's PDF would print a flag's two hyphens as a dash.
    return typst and str.text:match("^%-%-") and pandoc.RawInline("typst", '#"' .. str.text:gsub('[\\"]', "\\%0") .. '";') or nil
  end
  if not typst then return pandoc.Span(str, { class = "long" }) end
  local pieces = pandoc.Inlines({})
  for start = 1, utf8.len(str.text), 6 do
    pieces:extend({
      pandoc.RawInline("typst", "#box(\"" .. pandoc.text.sub(str.text, start, start + 5):gsub('[\\"]', "\\%0") .. "\");"),
    })
  end
  return pieces
end

-- A line that the PDF wraps would be pasted as two commands, so each ends in the shell's own continuation. A word that
-- is longer than a line is cut within, and its quotes are closed and opened again around the cut.
local function continued_lines(text)
  local lines, line, length, open_quote, last_space = {}, {}, 0, nil, nil
  for _, code in utf8.codes(text) do
    local char = utf8.char(code)
    if length >= COMMAND_WIDTH and (last_space or open_quote ~= '"') then
      local cut, quote = last_space or #line, not last_space and open_quote or ""
      table.insert(lines, table.concat(line, "", 1, cut) .. quote .. "\\")
      line = { table.unpack(line, cut + 1) }
      if quote ~= "" then table.insert(line, quote) end
      length, last_space = #line, nil
    end
    table.insert(line, char)
    length = length + (code >= 0x2E80 and 2 or 1)
    if char == open_quote then
      open_quote = nil
    elseif not open_quote and (char == "'" or char == '"') then
      open_quote = char
    elseif not open_quote and char == " " then
      last_space = #line
    end
  end
  table.insert(lines, table.concat(line))
  return lines
end

-- Written raw, so that neither renderer makes a dash of two hyphens or curls a quote.
local function command(text)
  if typst then
    local lines = pandoc.List(continued_lines(text)):map(function(line) return '"' .. line:gsub('[\\"]', "\\%0") .. '"' end)
    return { pandoc.RawBlock("typst", "#fdrkit-command(" .. table.concat(lines, ", ") .. ")") }
  end
  local escaped = text:gsub("[&<>{}]", function(char) return "&#" .. char:byte() .. ";" end)
  return { pandoc.RawBlock("html", '<p class="command">' .. escaped .. "</p>") }
end

local function styled_table(tbl)
  local longest = {}
  local function visit(rows, weight)
    for _, row in ipairs(rows) do
      for column, cell in ipairs(row.cells) do
        local text = pandoc.utils.stringify(cell.contents)
        local length = utf8.len(text)
        longest[column] = math.max(longest[column] or 8, math.min(length * weight, 48), math.min(length, 10))
        local kind = kinds[text]
        if kind and typst then
          cell.contents = { pandoc.Plain(pandoc.RawInline("typst", '#fdrkit-word("' .. kind .. '")[' .. text .. "]")) }
        elseif kind then
          cell.contents = { pandoc.Plain(pandoc.Span(text, { class = kind })) }
        end
      end
    end
  end
  visit(tbl.head.rows, 0.7)
  for _, body in ipairs(tbl.bodies) do visit(body.body, 1) end
  local total = 0
  for _, length in ipairs(longest) do total = total + length + 3 end
  for column, spec in ipairs(tbl.colspecs) do
    tbl.colspecs[column] = { spec[1], typst and (longest[column] + 3) / math.max(total, 60) or pandoc.ColWidthDefault }
  end
  return tbl
end

-- Quarto wraps each output in divisions, which would part a caption from its figure.
local function unwrap(div)
  -- Text that only the notebook's reader needs.
  if div.classes:includes("content-hidden") then return {} end
  if div.classes:includes("cell") or div.classes:includes("cell-output") then return div.content end
end

-- The reason for the verdict comes first: after the first section stand those that open with an alert, and then those
-- with a caution. Figures and tables are numbered again in their new order.
local function by_finding(blocks)
  local sections = pandoc.List({ pandoc.Blocks({}) })
  for _, block in ipairs(blocks) do
    if block.t == "Header" and block.level <= 2 then sections:insert(pandoc.Blocks({})) end
    sections[#sections]:insert(block)
  end
  local ranked = { pandoc.Blocks({}), pandoc.Blocks({}), pandoc.Blocks({}), pandoc.Blocks({}) }
  for place, section in ipairs(sections) do
    local function finds(word) return section:find_if(function(block) return lead(block):match("^" .. word .. "[ .]") end) end
    ranked[place <= 2 and 1 or finds("Alert") and 2 or finds("Caution") and 3 or 4]:extend(section)
  end
  local result, numbers, counts = ranked[1] .. ranked[2] .. ranked[3] .. ranked[4], {}, { Figure = 0, Table = 0 }
  for _, block in ipairs(result) do
    local label = lead(block)
    local kind = label:match("^(%a+) %d+%.$")
    if counts[kind] then
      if not numbers[label] then counts[kind] = counts[kind] + 1 end
      numbers[label] = numbers[label] or counts[kind]
      block.content[1] = pandoc.Strong(kind .. " " .. numbers[label] .. ".")
    end
  end
  return result
end

local function arrange(doc)
  local blocks, result, sections, i = by_finding(doc.blocks), pandoc.Blocks({}), 0, 1
  while i <= #blocks do
    local block, following = blocks[i], blocks[i + 1]
    if lead(block) == "Simulated data." then
      result:insert(block)
      result:insert(typst and pandoc.RawBlock("typst", "#metadata(none) <fdrkit-simulated>")
        or pandoc.RawBlock("html", '<p class="simulated">Simulated data</p>'))
    elseif block.t == "Div" and block.classes:includes("report-title") then
      doc.meta.title = pandoc.utils.blocks_to_inlines(block.content)
      doc.meta.pagetitle = doc.meta.title
    elseif lead(following):match("^Figure %d") then
      local alt = pandoc.utils.stringify(following)
      block = block:walk({ Image = function(image)
        return pandoc.Image({}, image.src, "", typst and {} or { alt = alt })
      end })
      result:extend(wrap(pandoc.Blocks({ block }) .. caption(following), "figure-block", "#fdrkit-figure"))
      i = i + 1
    elseif lead(block):match("^Table %d") and following and following.t == "Table" then
      local short = #following.bodies[1].body <= 16
      local call = "#block(above: 1.2em, below: 1.2em, breakable: " .. tostring(not short) .. ")"
      result:extend(wrap(caption(block) .. { styled_table(following) }, "table-block", call))
      i = i + 1
    elseif block.t == "BlockQuote" and lead(block.content[1]) == "Command." then
      result:extend(command(pandoc.utils.stringify(block):sub(#"Command. " + 1)))
    elseif block.t == "BlockQuote" then
      local kind = kinds[lead(block.content[1]):gsub("%.$", "")] or kinds[lead(block.content[#block.content]):gsub("%.$", "")] or "plain"
      result:extend(wrap(block.content, "box " .. kind, '#fdrkit-box("' .. kind .. '")'))
    elseif typst and lead(block) ~= "" and #block.content == 1 then
      -- A list's title stays with the list.
      result:extend(wrap(pandoc.Blocks({ block }), "", "#block(sticky: true)"))
    elseif typst and block.t == "Para" and i > 1 and blocks[i - 1].t == "Header" and following and following.t ~= "Header" then
      -- A section's heading and finding go to the next page together with its figure.
      result:extend(wrap(pandoc.Blocks({ block }), "", "#block(sticky: true)"))
    else
      if block.t == "Header" and block.level <= 2 then
        sections = sections + 1
        if sections == 1 then block.classes:insert("first") end
        if sections == 2 and typst then
          result:insert(pandoc.RawBlock("typst", "#fdrkit-contents"))
        end
      end
      result:insert(block)
    end
    i = i + 1
  end
  doc.blocks = result:walk({ Str = breakable })
  return doc
end

return { { Div = unwrap }, { Pandoc = arrange } }
