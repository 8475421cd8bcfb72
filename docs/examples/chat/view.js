// All that others have written enters the page as text nodes, never as HTML.
const $ = (id) => document.getElementById(id)
const PICTURE = /^image\/(png|jpeg|gif|webp)$/
const MAX_PREVIEW = 8 * 1024 * 1024

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className })
  made.append(...children)
  return made
}

function formatSize(bytes) {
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
}

export function start({ name, author, onName, onMore, onSend }) {
  let file
  const choose = (chosen) => {
    file = chosen
    $('chosen').hidden = !file
    $('chosen-name').textContent = file ? `${file.name} · ${formatSize(file.size)}` : ''
    $('file').value = ''
    $('text').focus()
  }

  $('name').value = name
  paint($('me'), name, author)
  $('name').oninput = () => {
    onName($('name').value)
    paint($('me'), $('name').value, author)
  }
  $('more').onclick = onMore
  $('attach').onclick = () => $('file').click()
  $('file').onchange = () => choose($('file').files[0])
  $('unchoose').onclick = () => choose(undefined)
  $('dismiss').onclick = () => $('error').toggleAttribute('hidden', true)
  document.ondragover = (event) => event.preventDefault()
  document.ondrop = (event) => {
    event.preventDefault()
    choose(event.dataTransfer.files[0])
  }
  $('invite').onclick = async () => {
    await navigator.clipboard.writeText(location.href).catch(() => prompt('The link to this room', location.href))
    $('invite').textContent = 'Link copied'
    setTimeout(() => $('invite').replaceChildren('Copy invitation link'), 2000)
  }

  $('composer').onsubmit = async (event) => {
    event.preventDefault()
    const text = $('text').value.trim()
    if (text === '' && !file) return
    $('fields').disabled = true
    try {
      await onSend(text, file)
      // Cleared only now: what could not be saved stays in the box.
      $('text').value = ''
      choose(undefined)
      $('scroll').scrollTop = 0
    } catch (error) {
      showError(error)
    }
    $('fields').disabled = false
    $('text').focus()
  }
  $('fields').disabled = false
  $('text').focus()
}

function attachment(file, download) {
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
      const blob = await download(file, (share) =>
        note.replaceChildren(`${Math.floor(share * 100)}% of ${formatSize(file.size)}`),
      )
      note.textContent = formatSize(file.size)
      return blob
    } catch {
      note.textContent = 'Nobody online has this file. Click to try again.'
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

function message({ hash, name, author, own, text, time, file }, download) {
  const date = new Date(time)
  const today = date.toDateString() === new Date().toDateString()
  const when = date.toLocaleString([], { timeStyle: 'short', ...(!today && { dateStyle: 'medium' }) })
  const bubble = element(
    'div',
    'bubble',
    element('div', 'meta', element('b', 'author', name), element('time', '', when)),
  )
  if (text !== '') bubble.append(element('p', 'text', text))
  if (file) bubble.append(attachment(file, download))
  const item = element('li', own ? 'message own' : 'message', paint(element('span', 'avatar'), name, author), bubble)
  item.dataset.hash = hash
  return item
}

/** A message that was written offline may belong between others. Those that are drawn already stay as they are. */
export function showMessages(messages, { more, download }) {
  const list = $('messages')
  const drawn = new Map([...list.children].map((item) => [item.dataset.hash, item]))
  list.replaceChildren(...messages.map((each) => drawn.get(each.hash) ?? message(each, download)))
  $('more').hidden = !more
  $('empty').hidden = messages.length > 0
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

function describeSync({ relayed, peers, pending, unsent }) {
  if (peers === 0) return relayed ? ['busy', 'Connecting…'] : ['offline', 'Offline: messages are saved here']
  if (pending > 0) return ['busy', `Receiving ${pending}…`]
  return unsent > 0 ? ['busy', `Sending ${unsent}…`] : ['synced', 'Up to date']
}

export function showState({ relayed, kept, ...counts }) {
  const [state, label] = describeSync({ relayed, ...counts })
  $('state').dataset.state = state
  if ($('state').textContent !== label) $('state').textContent = label
  $('relay').dataset.state = relayed ? 'synced' : 'offline'
  $('relay').textContent = kept ? 'Relay keeps this room' : relayed ? 'Relay connected' : 'Relay unreachable, retrying'
}
