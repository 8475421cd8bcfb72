// All that others have written enters the page as text nodes, never as HTML.
import { authorOf } from './room.js'

export const $ = (id) => document.getElementById(id)
const PICTURE = /^image\/(png|jpeg|gif|webp)$/
const MAX_PREVIEW = 8 * 1024 * 1024

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className })
  made.append(...children)
  return made
}

export function formatSize(bytes) {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10))
  return `${(bytes / 1024 ** power).toFixed(power > 1 ? 1 : 0)} ${['B', 'KiB', 'MiB', 'GiB'][power]}`
}

/** The colour comes from the signing key, so two people who take one name still look different. */
function paint(avatar, name, author) {
  avatar.textContent = [...name.trim()][0]?.toUpperCase() ?? '?'
  avatar.style.setProperty('--hue', Number.parseInt(author.slice(-4), 16) % 360 || 0)
  return avatar
}

export function showError(error) {
  $('error-text').textContent = error.message
  $('error').hidden = false
  $('dismiss').onclick = () => $('error').toggleAttribute('hidden', true)
}

/** `guess` is the part of the link that could be a room's id. */
export function showBadLink(guess) {
  showPlaceholder('bad-link')
  Object.assign($('guess'), { href: `#${guess}`, hidden: !guess })
  $('state').dataset.state = 'offline'
  $('state').textContent = 'No room is open'
  $('relay').hidden = $('invite').hidden = true
}

/** Which of the page's texts stands in for the messages while there are none. */
export function showPlaceholder(id) {
  for (const each of $('placeholder').children) each.hidden = each.id !== id
}

/** The list is laid out from its end, so this is 0 there, and below 0 further back. */
const isScrolledBack = () => $('scroll').scrollTop < -8

export function start({ name, self, timeline, onName }) {
  $('name').value = name
  paint($('me'), name, self)
  $('name').oninput = () => {
    onName($('name').value)
    paint($('me'), $('name').value, self)
  }
  let isHeld = false
  $('scroll').onscroll = () => {
    $('newest').hidden = !isScrolledBack()
    if (isHeld || !isScrolledBack()) return
    isHeld = true
    timeline.hold()
  }
  $('more').onclick = () => {
    isHeld = true
    timeline.extend().catch(showError)
  }
  $('newest').onclick = () => $('scroll').scrollTo({ top: 0 })
  $('invite').onclick = async () => {
    await navigator.clipboard.writeText(location.href).catch(() => prompt('The link to this room', location.href))
    $('invite').textContent = 'Link copied'
    setTimeout(() => $('invite').replaceChildren('Copy invitation link'), 2000)
  }
}

function attachment(file, read) {
  const note = element('span', 'note', formatSize(file.size))
  const button = element(
    'button',
    'file',
    element('span', 'file-icon', '↓'),
    element('span', 'file-name', file.name),
    note,
  )
  const box = element('div', 'attachment', button)

  async function fetched() {
    button.disabled = true
    try {
      const parts = []
      let done = 0
      for await (const bytes of read(file)) {
        parts.push(new Blob([bytes]))
        done += bytes.length
        note.textContent = `${Math.floor((100 * done) / file.size)}% of ${formatSize(file.size)}`
      }
      note.textContent = formatSize(file.size)
      return new Blob(parts)
    } catch ({ code, message }) {
      const reason = ['ERR_NOT_FOUND', 'ERR_TIMEOUT'].includes(code) ? 'Nobody online has this file' : message
      note.textContent = `${reason}. Click to try again.`
    } finally {
      button.disabled = false
    }
  }

  // A blob's URL has this page's origin, so it never gets a type that could run a script.
  const urlOf = (blob, type) => URL.createObjectURL(new Blob([blob], { type }))
  button.onclick = async () => {
    const blob = await fetched()
    if (!blob) return
    const href = urlOf(blob, 'application/octet-stream')
    Object.assign(document.createElement('a'), { href, download: file.name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }
  if (PICTURE.test(file.type) && file.size <= MAX_PREVIEW) {
    void fetched().then(
      (blob) => blob && box.prepend(Object.assign(new Image(), { src: urlOf(blob, file.type), alt: file.name })),
    )
  }
  return box
}

function message({ hash, key, value: { name, text, time, file } }, self, read) {
  const author = authorOf(key)
  const date = new Date(time)
  const today = date.toDateString() === new Date().toDateString()
  const when = date.toLocaleString([], { timeStyle: 'short', ...(!today && { dateStyle: 'medium' }) })
  const bubble = element(
    'div',
    'bubble',
    element('div', 'meta', element('b', 'author', name), element('time', '', when)),
  )
  if (text !== '') bubble.append(element('p', 'text', text))
  if (file) bubble.append(attachment(file, read))
  const item = element(
    'li',
    author === self ? 'message own' : 'message',
    paint(element('span', 'avatar'), name, author),
    bubble,
  )
  item.dataset.hash = hash
  return item
}

/** A message that was written offline may belong between others. Those that are drawn already are not touched. */
export function showMessages(items, { more, self, read }) {
  const list = $('messages')
  const drawn = new Map([...list.children].map((item) => [item.dataset.hash, item]))
  const wanted = new Set(items.map(({ hash }) => hash))
  const { top } = $('scroll').getBoundingClientRect()
  const inView = (item) => wanted.has(item.dataset.hash) && item.getBoundingClientRect().bottom > top
  const anchor = isScrolledBack() ? [...list.children].find(inView) : undefined
  const before = anchor?.getBoundingClientRect().top

  for (const [hash, item] of drawn) if (!wanted.has(hash)) item.remove()
  let next = list.firstElementChild
  for (const each of items) {
    const item = drawn.get(each.hash) ?? message(each, self, read)
    if (item === next) next = next.nextElementSibling
    else list.insertBefore(item, next)
  }
  $('more').hidden = !more
  $('placeholder').hidden = items.length > 0
  // Not every browser keeps what is being read in place by itself.
  if (anchor) $('scroll').scrollBy(0, anchor.getBoundingClientRect().top - before)
}

export function showPeople(people) {
  const signature = JSON.stringify(people.map(({ name, author, route }) => [name, author, route]))
  if ($('people').dataset.signature === signature) return
  $('people').dataset.signature = signature
  $('alone').hidden = people.length > 0
  $('people').replaceChildren(
    ...people.map(({ name, author, route }) =>
      element(
        'li',
        'person',
        paint(element('span', 'avatar'), name, author),
        element('span', 'who', name),
        element('span', 'route', route),
      ),
    ),
  )
}

/** "Up to date" means that the tab may be closed: the relay has every message, and every file. */
function describeSync({ saving, written, refusal, relayed, kept, peers, pending, unsent, content }) {
  if (saving > 0) return ['busy', 'Saving…']
  if (!relayed && peers.length === 0) return ['offline', 'Offline: messages are saved here']
  if (refusal || content?.problem) return ['offline', `Not kept: ${refusal || content.problem}`]
  if (pending > 0) return ['busy', `Receiving ${pending}…`]
  if (!relayed) return ['busy', 'Only those who are here get your messages']
  if (unsent > 0 || content?.unsent > 0 || (written && !kept)) return ['busy', 'Sending…']
  return ['synced', kept ? 'Up to date' : 'Connected']
}

export function showState(sync) {
  const [state, label] = describeSync(sync)
  $('state').dataset.state = state
  if ($('state').textContent !== label) $('state').textContent = label
  if (sync.relayed === undefined) return
  $('relay').dataset.state = sync.relayed ? 'synced' : 'offline'
  const connected = sync.kept ? 'Relay keeps this room' : 'Relay connected'
  $('relay').textContent = sync.relayed ? connected : 'Relay unreachable, retrying'
}
