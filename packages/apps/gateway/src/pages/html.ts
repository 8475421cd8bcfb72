/** Markup that is safe to put in a page. Only `html` makes it. */
export class Html {
  readonly text: string

  private constructor(text: string) {
    this.text = text
  }

  static of(strings: TemplateStringsArray, values: readonly Content[]): Html {
    return new Html(strings.map((string, i) => string + render(values[i])).join(''))
  }
}

export type Content = Html | string | number | false | undefined | readonly Content[]

function render(content: Content): string {
  if (content === undefined || content === false) return ''
  if (content instanceof Html) return content.text
  if (typeof content === 'object') return content.map(render).join('')
  return String(content).replace(/[&<>"'\r]/g, (character) => `&#${character.charCodeAt(0)};`)
}

/** A template whose values are text, unless they are themselves made by it. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  return Html.of(strings, values)
}
