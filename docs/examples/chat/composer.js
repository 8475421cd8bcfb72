// The box in which a message is written.
import { MAX_TEXT } from './room.js'
import { $, formatSize, showError } from './view.js'

/** `send(text, file)` is called for one message at a time, in the order in which they were written. */
export function startComposer(send) {
  const box = $('text')
  let chosen
  let last = Promise.resolve()
  let unsaved = 0

  function choose(file) {
    chosen = file
    $('chosen').hidden = !file
    $('chosen-name').textContent = file ? `${file.name} · ${formatSize(file.size)}` : ''
    $('file').value = ''
    box.focus()
  }

  function submit(event) {
    event.preventDefault()
    const [text, file] = [box.value.trim(), chosen]
    if (text === '' && !file) return
    if (text.length > MAX_TEXT) {
      return showError(new Error(`A message has at most ${MAX_TEXT} characters, and this one has ${text.length}.`))
    }
    // The box is free for the next message at once, and gets back what could not be saved.
    box.value = ''
    choose(undefined)
    unsaved++
    last = last
      .then(() => send(text, file))
      .catch((error) => {
        box.value = `${text}\n${box.value}`.trim()
        choose(chosen ?? file)
        showError(error)
      })
      .finally(() => unsaved--)
  }

  $('composer').onsubmit = submit
  box.onkeydown = (event) => {
    if (event.key === 'Enter' && !event.shiftKey && !event.isComposing) submit(event)
  }
  $('attach').onclick = () => $('file').click()
  $('file').onchange = () => choose($('file').files[0])
  $('unchoose').onclick = () => choose(undefined)
  document.ondragover = (event) => event.preventDefault()
  document.ondrop = (event) => {
    event.preventDefault()
    choose(event.dataTransfer.files[0])
  }
  addEventListener('beforeunload', (event) => unsaved > 0 && event.preventDefault())
  $('fields').disabled = false
  box.focus()
}
