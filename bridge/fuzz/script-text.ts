import type { Step } from '../../models/steps.js';
import { formatStep } from '../stimulus/script.js';
import { rehearse, type Stage } from './rehearse.js';

/** The column at which comments start, after a short step. */
const COMMENT_COLUMN = 16;

/** Writes three or more equal data bytes as `20*3`. */
function compact(step: Step): Step {
  if (step.op !== 'data') return step;
  const bytes: number[] = [];
  const repeats: number[] = [];
  for (let at = 0; at < step.bytes.length; at += repeats[repeats.length - 1]) {
    let length = 1;
    while (step.bytes[at + length] === step.bytes[at]) length++;
    bytes.push(step.bytes[at]);
    repeats.push(length < 3 ? 1 : length);
  }
  return { op: 'data', bytes, repeats };
}

/** Generated steps as a script that names its bus and each of its instructions. `header` is its opening comment. */
export async function scriptText(steps: readonly Step[], stage: Stage, header: readonly string[]): Promise<string> {
  const { instructions } = await rehearse(steps, stage);
  const lines = steps.map((step, index) => {
    const text = formatStep(compact(step));
    const comment = step.op === 'cmd' ? instructions[index].join('; ') : '';
    return comment ? `${text.padEnd(COMMENT_COLUMN)} # ${comment}` : text;
  });
  // A line break in a file's name must not end the comment.
  const comments = header.map((line) => `# ${line.replace(/\p{Cc}/gu, ' ')}`);
  return `${[...comments, `#: one-of ${stage.bus.name}`, ...lines].join('\n')}\n`;
}
