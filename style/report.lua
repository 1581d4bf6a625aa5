-- Lays out what a notebook shows, alike for both renderers: the title, the order of the sections, the contents,
-- callouts, numbered captions and column widths. Blocks say what they are by their classes, `fdrkit-KIND is-STATUS`,
-- so that no wording of a template matters here.

local typst = FORMAT:match("typst")
-- A section's rank comes from fdrkit.report.order. This one is the first page's.
local FIRST = 0
local ATTACHMENT = "comparisons.csv"
local LONG_WORD = 22
-- So many characters of the command font fit a line of the PDF.
local COMMAND_WIDTH = 86
-- A longer table may break across pages.
local SHORT_TABLE = 16
local CLOSING_BLOCKS = 3

local function class_of(element, prefix)
  for _, class in ipairs(element and element.classes or {}) do
    if class:sub(1, #prefix) == prefix then return class:sub(#prefix + 1) end
  end
end
local function kind_of(element) return class_of(element, "fdrkit-") end
local function status_of(element) return class_of(element, "is-") end

local function quoted(text) return '"' .. text:gsub('[\\"]', "\\%0") .. '"' end

local function wrap(blocks, class, typst_call)
  if not typst then return pandoc.Blocks({ pandoc.Div(blocks, { class = class }) }) end
  return pandoc.Blocks({ pandoc.RawBlock("typst", typst_call .. "[") }) .. pandoc.Blocks(blocks) .. pandoc.Blocks({ pandoc.RawBlock("typst", "]") })
end

local function picture_in(block)
  local found
  if block and block.t ~= "Table" then block:walk({ Image = function(image) found = found or image end }) end
  return found
end

-- A run name has no spaces, so it would push a table off the page unless it may break.
local function breakable(str)
  if utf8.len(str.text) < LONG_WORD then
    -- Quarto's PDF would print a flag's two hyphens as a dash.
    return typst and str.text:match("^%-%-") and pandoc.RawInline("typst", "#" .. quoted(str.text) .. ";") or nil
  end
  if not typst then return pandoc.Span(str, { class = "long" }) end
  local pieces = pandoc.Inlines({})
  for start = 1, utf8.len(str.text), 6 do
    pieces:insert(pandoc.RawInline("typst", "#box(" .. quoted(pandoc.text.sub(str.text, start, start + 5)) .. ");"))
  end
  return pieces
end

local function styled_span(span)
  local kind = kind_of(span)
  if not (typst and kind) then return nil end
  local call = "#fdrkit-" .. (kind == "outcome" and "outcome(" .. quoted(status_of(span) or "") .. ")" or "high")
  return pandoc.Inlines({ pandoc.RawInline("typst", call .. "[") }) .. span.content .. pandoc.Inlines({ pandoc.RawInline("typst", "];") })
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
      local words = " " .. table.concat(line)
      local awaits_value = words:match(" %-%S+ $") or words:match(" %-p %S+ $")
      if not awaits_value then last_space = #line end
    end
  end
  table.insert(lines, table.concat(line))
  return lines
end

-- Written raw, so that neither renderer makes a dash of two hyphens or curls a quote.
local function command(text)
  if typst then
    local lines = pandoc.List(continued_lines(text)):map(quoted)
    return { pandoc.RawBlock("typst", "#fdrkit-command(" .. table.concat(lines, ", ") .. ")") }
  end
  local escaped = text:gsub("[&<>{}]", function(char) return "&#" .. char:byte() .. ";" end)
  return { pandoc.RawBlock("html", '<p class="command">' .. escaped .. "</p>") }
end

-- In the PDF each column gets a share of the page by its longest cell.
local function styled_table(tbl, caption)
  local longest = {}
  local function measure(rows, weight)
    for _, row in ipairs(rows) do
      for column, cell in ipairs(row.cells) do
        local length = utf8.len(pandoc.utils.stringify(cell.contents))
        longest[column] = math.max(longest[column] or 8, math.min(length * weight, 48), math.min(length, 14))
      end
    end
  end
  measure(tbl.head.rows, 0.8)
  for _, body in ipairs(tbl.bodies) do measure(body.body, 1) end
  local total = 0
  for _, length in ipairs(longest) do total = total + length + 3 end
  for column, spec in ipairs(tbl.colspecs) do
    tbl.colspecs[column] = { spec[1], typst and (longest[column] + 3) / total or pandoc.ColWidthDefault }
  end
  local is_long = tbl.bodies[1] and #tbl.bodies[1].body > SHORT_TABLE
  local body = typst and pandoc.Blocks({ tbl }) or wrap({ tbl }, "scrolls")
  return wrap(caption .. body, "table-block", "#fdrkit-table(" .. tostring(is_long or false) .. ")")
end

-- Quarto wraps each output in divisions, which would part a caption from its figure.
local function unwrap(div)
  -- Text that only the notebook's reader needs.
  if div.classes:includes("content-hidden") then return {} end
  if div.classes:includes("cell") or div.classes:includes("cell-output") then return div.content end
end

-- Takes the title's lines, the logo, the colour and the mark of simulated data out of the blocks.
local function take_head(doc)
  local head, rest, i = {}, pandoc.Blocks({}), 1
  for _, name in ipairs({ "title", "subtitle", "date" }) do
    head[name] = doc.meta[name] and pandoc.Inlines(pandoc.utils.stringify(doc.meta[name]))
  end
  local authors = doc.meta["by-author"] or doc.meta.author
  local names = pandoc.utils.type(authors) == "List" and authors or pandoc.List({ authors })
  names = names:map(function(one) return pandoc.utils.stringify(one.name and (one.name.literal or one.name) or one) end)
  head.author = #names > 0 and pandoc.Inlines(table.concat(names, ", ")) or nil
  while i <= #doc.blocks do
    local block = doc.blocks[i]
    local kind = kind_of(block)
    if kind == "meta" then
      head[status_of(block)] = pandoc.utils.blocks_to_inlines(block.content)
    elseif kind == "byline" then
      head.byline = block.content
    elseif kind == "logo" then
      head.logo, i = picture_in(doc.blocks[i + 1]), i + 1
    elseif kind == "colour" or kind == "simulated" then
      head[kind] = status_of(block) or true
    else
      rest:insert(block)
    end
    i = i + 1
  end
  -- The renderers would each set these in a way of their own.
  doc.meta.pagetitle = pandoc.utils.stringify(head.title or "FDR audit")
  for _, name in ipairs({ "title", "subtitle", "date", "author", "authors", "by-author" }) do doc.meta[name] = nil end
  return head, rest
end

local function title_block(head, title)
  local lines = wrap({ pandoc.Plain(head.title or title) }, "title", "#fdrkit-title")
  if not typst then lines = pandoc.Blocks({ pandoc.Header(1, head.title or title) }) end
  local credits = pandoc.Inlines({})
  for _, name in ipairs({ "subtitle", "author", "date" }) do
    if head[name] then credits:extend((#credits > 0 and pandoc.Inlines(" · ") or pandoc.Inlines({})) .. head[name]) end
  end
  local byline = (head.byline or pandoc.Blocks({})) .. pandoc.Blocks(#credits > 0 and { pandoc.Para(credits) } or {})
  lines:extend(wrap(byline, "byline", "#fdrkit-caption"))
  local logo = pandoc.Plain(head.logo and { pandoc.Image({}, head.logo.src, "", { alt = not typst and "Logo" or nil }) } or {})
  local marks = pandoc.Blocks({})
  if typst then
    if head.colour then marks:insert(pandoc.RawBlock("typst", '#fdrkit-accent.update(rgb("#' .. head.colour .. '"))')) end
    if head.simulated then marks:insert(pandoc.RawBlock("typst", "#metadata(none) <fdrkit-simulated>")) end
    return marks .. wrap(lines .. pandoc.Blocks({ pandoc.RawBlock("typst", "]["), logo }), "", "#fdrkit-head")
  end
  if head.colour then marks:insert(pandoc.RawBlock("html", "<style>:root { --accent: #" .. head.colour .. "; }</style>")) end
  if head.simulated then marks:insert(pandoc.RawBlock("html", '<p class="simulated">Simulated data</p>')) end
  return marks .. wrap(wrap(lines, "lines") .. wrap({ logo }, "logo"), "head")
end

-- The first page, and the other sections in their order. One that a notebook adds stays among its neighbours.
local function in_order(blocks)
  local sections = pandoc.List({ { rank = FIRST, next = FIRST + 1, blocks = pandoc.Blocks({}) } })
  local function rank_of(block, prefix) return kind_of(block) == "section" and tonumber(class_of(block, prefix) or "") end
  local awaits_first = blocks:find_if(function(block) return rank_of(block, "rank-") == FIRST end)
  local function is_content(block) return kind_of(block) ~= "page" end
  local last = FIRST + 1
  for _, block in ipairs(blocks) do
    local current, rank = sections[#sections], rank_of(block, "rank-")
    if rank then
      awaits_first, last = rank ~= FIRST and awaits_first, math.max(last, rank, rank_of(block, "next-"))
      sections:insert({ rank = rank, next = rank_of(block, "next-"), blocks = pandoc.Blocks({}), id = block.identifier })
    elseif block.t == "Header" and block.level <= 2 and current.id and not current.blocks:find_if(is_content) then
      block.identifier = current.id
      current.blocks:insert(block)
    elseif block.t == "Header" and block.level <= 2 then
      sections:insert({ rank = awaits_first and FIRST or current.next, next = current.next, blocks = pandoc.Blocks({ block }) })
    else
      current.blocks:insert(block)
    end
  end
  local first, rest = pandoc.Blocks({}), pandoc.Blocks({})
  for rank = FIRST, last do
    for _, section in ipairs(sections) do
      if section.rank == rank then (rank == FIRST and first or rest):extend(section.blocks) end
    end
  end
  return first, rest
end

-- The table goes into the PDF if it lies beside the document, and only then is the sentence about it true.
local function attachment(block)
  local file = typst and io.open(ATTACHMENT)
  if not file then return {} end
  file:close()
  local call = "#pdf.attach(" .. quoted(ATTACHMENT) .. ', mime-type: "text/csv", relationship: "data")'
  return pandoc.Blocks({ pandoc.RawBlock("typst", call) }) .. wrap(block.content, "", "#fdrkit-caption")
end

local function is_to_a_file(link) return not (link.target:match("^#") or link.target:match("^%a[%w+.-]+:")) end

local counts = { figure = 0, table = 0 }

-- The number goes into the bold word that begins a caption.
local function caption_of(block, kind)
  if kind_of(block) ~= "caption" or class_of(block, "of-") ~= kind then return nil end
  local label = block.content[1] and block.content[1].content[1]
  if label and label.t == "Strong" then
    counts[kind] = counts[kind] + 1
    block.content[1].content[1] = pandoc.Strong(pandoc.utils.stringify(label):gsub("%.$", "") .. " " .. counts[kind] .. ".")
  end
  return label and wrap(block.content, "caption", "#fdrkit-caption") or pandoc.Blocks({})
end

-- A box that opens with a bold line of its own has that for its heading.
local function with_headline(blocks)
  local lead = blocks[1] and blocks[1].t == "Para" and blocks[1].content
  if not (lead and #lead == 1 and lead[1].t == "Strong") then return blocks end
  return wrap({ blocks[1] }, "headline", "#fdrkit-headline") .. pandoc.Blocks({ table.unpack(blocks, 2) })
end

local function styled(blocks)
  local result, i, is_opening = pandoc.Blocks({}), 1, false
  while i <= #blocks do
    local block, following, kind = blocks[i], blocks[i + 1], kind_of(blocks[i])
    local picture = picture_in(block)
    is_opening = block.t == "Header" or (is_opening and block.t == "Para" and not picture)
    local caption = picture and caption_of(following, "figure")
    if caption then
      local alt = #following.content > 0 and pandoc.utils.stringify(following) or "Chart of the table above"
      local image = pandoc.Para({ pandoc.Image({}, picture.src, "", typst and {} or { alt = alt }) })
      result:extend(wrap(pandoc.Blocks({ image }) .. caption, "figure-block", "#fdrkit-figure"))
      i = i + 1
    elseif kind == "caption" and following and following.t == "Table" then
      result:extend(styled_table(following, caption_of(block, "table") or block.content))
      i = i + 1
    elseif block.t == "Table" then
      result:extend(styled_table(block, pandoc.Blocks({})))
    elseif kind == "command" then
      result:extend(command(pandoc.utils.stringify(block)))
    elseif kind == "box" or block.t == "BlockQuote" then
      local status, inner = status_of(block) or "plain", kind and block.content[1] or block
      result:extend(wrap(with_headline(inner and inner.content or {}), "box is-" .. status, "#fdrkit-box(" .. quoted(status) .. ")"))
    elseif kind == "page" then
      result:extend(typst and { pandoc.RawBlock("typst", "#pagebreak(weak: true)") } or {})
    elseif kind == "attachment" then
      result:extend(attachment(block))
    elseif kind == "links" then
      result:extend(wrap(block.content, "links", "#fdrkit-links"))
    elseif typst and block.t == "Para" and following and following.t ~= "Header" then
      -- A finding goes to the next page together with its figure, and a list's title with the list.
      local opens = is_opening or following.t == "BulletList"
      result:extend(opens and wrap({ block }, "", "#block(sticky: true)") or { block })
    else
      result:insert(block)
    end
    i = i + 1
  end
  return result
end

-- The report's last line must not be alone on a page, so it keeps the short blocks before it.
local function with_closing_together(blocks)
  local start = #blocks
  while start > 1 and #blocks - start < CLOSING_BLOCKS and blocks[start].t ~= "BulletList" do
    local before = blocks[start - 1]
    if not (before.t == "Para" or before.t == "BulletList" or kind_of(before) == "command") then break end
    start = start - 1
  end
  if not typst or start < 2 then return styled(blocks) end
  local body, closing = pandoc.Blocks({}), pandoc.Blocks({})
  for place, block in ipairs(blocks) do (place < start and body or closing):insert(block) end
  return styled(body) .. wrap(styled(closing), "", "#block(width: 100%, breakable: false)")
end

local function arrange(doc)
  local head, blocks = take_head(doc)
  local first, rest = in_order(blocks)
  -- A study's PDF is sent without its folder.
  local is_alone = typst and blocks:find_if(function(block) return kind_of(block) == "attachment" end)
  if is_alone then first = first:filter(function(block) return kind_of(block) ~= "links" end) end
  local headings, is_there = pandoc.List({}), {}
  for _, block in ipairs(first) do
    -- The PDF's contents list the sections that follow the first page.
    if block.t == "Header" then block.level = 3 end
  end
  for _, block in ipairs(first .. rest) do
    if block.t == "Header" then is_there["#" .. block.identifier] = true end
  end
  for _, block in ipairs(rest) do
    if block.t == "Header" and block.level <= 2 then headings:insert({ pandoc.Plain({ pandoc.Link(block.content, "#" .. block.identifier) }) }) end
  end
  local contents = {}
  -- Where the results begin on a page of their own, the PDF's contents would be alone on theirs.
  if #headings > 0 and #first > 0 and not is_alone then
    contents = typst and { pandoc.RawBlock("typst", "#fdrkit-contents") } or wrap({ pandoc.BulletList(headings) }, "contents")
  end
  local page = wrap(title_block(head, pandoc.utils.stringify(doc.meta.pagetitle)) .. styled(first), "first-page", "#fdrkit-first-page")
  if typst then page:insert(1, pandoc.RawBlock("typst", "#set document(title: " .. quoted(pandoc.utils.stringify(doc.meta.pagetitle)) .. ")")) end
  doc.blocks = (page .. pandoc.Blocks(contents) .. with_closing_together(rest)):walk({
    Span = styled_span,
    -- A template may link to a section that another has removed, and a PDF travels without its batch.
    Link = function(link)
      if typst and (link.target == "report.pdf" or link.target == "../index.html") then return {} end
      if is_alone and is_to_a_file(link) then return link.content end
      if link.target:match("^#") and not is_there[link.target] then return link.content end
    end,
  }):walk({ Str = breakable })
  return doc
end

return { { Div = unwrap }, { Pandoc = arrange } }
