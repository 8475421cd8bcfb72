// Turns bundled declarations into the text that the API reference shows.
import { parseSync, Visitor } from 'oxc-parser'
import { applyEdits, type Edit } from './edits.ts'

/**
 * Inside an object type, the bundler prints a member's comment at the end of the line before, or on the member's own
 * line with no break. Each gets a line to itself, above its member.
 */
function commentEdits(text: string): Edit[] {
  return parseSync('bundle.d.ts', text).comments.flatMap(({ type, start, end }): Edit[] => {
    if (type === 'Line') return [[start, end + 1, '']]
    const before = text.slice(text.lastIndexOf('\n', start) + 1, start)
    const after = /^\s*/.exec(text.slice(end))![0]
    const indent = after.includes('\n') ? after.slice(after.lastIndexOf('\n') + 1) : /^ */.exec(before)![0]
    const comment = text.slice(start, end).replace(/\n *(?=\*)/g, `\n${indent} `)
    const from = start - /\s*$/.exec(before)![0].length
    return [[from, end + after.length, `${before.trim() === '' ? '' : '\n'}${indent}${comment}\n${indent}`]]
  })
}

/** What says nothing to a caller: how a parameter is taken apart, `| undefined` on what is optional, numbered names. */
function noiseEdits(text: string): Edit[] {
  const edits: Edit[] = []
  new Visitor({
    ObjectPattern({ start, end, typeAnnotation }) {
      const stop = typeAnnotation?.start ?? end
      edits.push([start, stop, text.slice(start, stop).replace(/\s+/g, ' ')])
    },
    TSPropertySignature({ optional, typeAnnotation }) {
      const tail = ' | undefined'
      const end = typeAnnotation?.end ?? 0
      if (optional && text.endsWith(tail, end)) edits.push([end - tail.length, end, ''])
    },
    Identifier({ name, start }) {
      const number = /\$\d+$/.exec(name)
      if (number) edits.push([start + number.index, start + name.length, ''])
    },
  }).visit(parseSync('bundle.d.ts', text).program)
  return edits
}

export function readable(declarations: string): string {
  const commented = applyEdits(declarations, commentEdits(declarations))
  return applyEdits(commented, noiseEdits(commented))
    .replace(/^declare /gm, '')
    .replace(/\b(\w+), \1 as \1\b/g, '$1')
    .replace(/^(\}|\S.*;)\n(?=(?!import)\S)/gm, '$1\n\n')
    .trim()
}
