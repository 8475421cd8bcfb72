import { defaultKeymap } from '@codemirror/commands'
import { EditorView, keymap, placeholder } from '@codemirror/view'
import { YjsProvider } from '@hashloom/yjs'
import { useEffect, useRef, useState } from 'react'
import { yCollab, yUndoManagerKeymap } from 'y-codemirror.next'
import { report } from './errors.tsx'
import { useUnsaved } from './sync.tsx'
import { hueOf, nameOf, useTeam } from './team.tsx'

/** How much of a description is searched. */
const SEARCHED = 20_000

/** Typing that was on its way when the issue was deleted goes with it, and the panel says so. */
function fail(error: Error & { code?: string }): void {
  if (error.code !== 'ERR_NOT_FOUND') report(error)
}

/** CodeMirror on a text that several can type in at once, online or not. */
export function Description({ id }: { id: string }) {
  const { db, me, mayWrite } = useTeam()
  const parent = useRef<HTMLDivElement>(null)
  const [saved, setSaved] = useState(true)
  const [name, hue] = [nameOf(me), hueOf(me?.id)]
  useUnsaved(!saved)

  useEffect(() => {
    const provider = new YjsProvider(db, id)
    let view: EditorView | undefined

    // When the focus leaves, and not at each key, since it writes the whole text.
    function copyForSearch(): void {
      const text = provider.doc.getText().toString().slice(0, SEARCHED)
      if (mayWrite) db.update(id, (issue) => issue && { ...issue, text }).catch(report)
    }

    function bind(): void {
      const text = provider.doc.getText()
      view?.destroy()
      view = new EditorView({
        parent: parent.current!,
        doc: text.toString(),
        extensions: [
          yCollab(text, provider.awareness),
          keymap.of([...yUndoManagerKeymap, ...defaultKeymap]),
          placeholder('Nothing written yet'),
          EditorView.lineWrapping,
          EditorView.editable.of(mayWrite),
          EditorView.contentAttributes.of({ 'aria-label': 'Description' }),
          EditorView.domEventHandlers({ blur: copyForSearch }),
        ],
      })
    }

    const colours = { color: `oklch(55% 0.14 ${hue})`, colorLight: `oklch(55% 0.14 ${hue} / 20%)` }
    provider.awareness.setLocalStateField('user', { name, ...colours })
    provider.on('error', fail)
    provider.on('saved', setSaved)
    // After a member's removal their typing is taken out, which takes a new document.
    const unbind = provider.on('reset', bind)
    bind()
    return () => {
      unbind()
      view?.destroy()
      provider.destroy().catch(fail)
    }
  }, [db, id, name, hue, mayWrite])

  return <div className="editor" ref={parent} />
}
