import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import Chart from 'uplot'

const HEIGHT = 150
const SHORTEST_SPAN_S = 20
/** These read well on both the light and the dark ground. The style sheet has the first two for the legend. */
const COLOURS = ['#14a394', '#e08a1e']
const AXIS = { stroke: '#7d8a90', font: '11px system-ui, sans-serif', ticks: { show: false } }
const STEPS = Array.from({ length: 16 }, (_, power) => [1, 2, 5].map((step) => step * 10 ** power)).flat()

interface PlotProps {
  readonly label: string
  /** Times in seconds, and then the values of each line. */
  readonly data: Chart.AlignedData
  /** The least that the scale reaches, so that an idle node does not get a scale of fractions. */
  readonly floor: number
  readonly stepped?: boolean
  format(value: number): string
}

export function Plot({ label, data, floor, stepped, format }: PlotProps): VNode {
  const box = useRef<HTMLDivElement>(null)
  const chart = useRef<Chart>(null)
  useLayoutEffect(() => {
    const element = box.current!
    const lines = COLOURS.slice(0, data.length - 1).map((stroke) => ({
      stroke,
      fill: `${stroke}22`,
      width: 2,
      points: { show: false },
      paths: stepped ? Chart.paths.stepped!({ align: 1 }) : undefined,
    }))
    const clock = (time: number): string => new Date(time * 1000).toLocaleTimeString(undefined, { hour12: false })
    const options: Chart.Options = {
      width: element.clientWidth,
      height: HEIGHT,
      legend: { show: false },
      cursor: { show: false },
      series: [{}, ...lines],
      scales: {
        x: { range: (_, first, last) => [Math.min(first, last - SHORTEST_SPAN_S), last] },
        y: { range: (_, __, most) => [0, Math.max(floor, (most ?? 0) * 1.15)] },
      },
      axes: [
        { ...AXIS, size: 28, gap: 10, space: 80, grid: { show: false }, values: (_, times) => times.map(clock) },
        {
          ...AXIS,
          size: 16 + 7 * format(floor * 100).length,
          incrs: STEPS,
          grid: { stroke: '#7d8a9033', width: 1 },
          values: (_, values) => values.map(format),
        },
      ],
    }
    const made = new Chart(options, data, element)
    const observer = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height: HEIGHT }))
    observer.observe(element)
    chart.current = made
    return () => {
      observer.disconnect()
      made.destroy()
    }
  }, [])
  useLayoutEffect(() => chart.current!.setData(data), [data])
  return <div ref={box} class="plot" role="img" aria-label={label} />
}
