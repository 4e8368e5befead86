/** The surveys of what a character chip draws over its text: the cursor on every cell, and blinking in every mode. */
import { range } from '../format.js';
import type { Operator } from './operator.js';
import { hasSlowFrames, oppositeModes, randomModes, type Survey, start, wirings } from './survey.js';

const STEADY_CURSOR = { C: 1, B: 0 };
/** A part of `cursors` takes every so many cells. */
const SHARES = 4;

/** The parts of a plain run have a steady cursor, and the others wait for it to blink. */
export const cursors: Survey = {
  name: 'cursors',
  about: 'the cursor on every fourth cell, steady or blinking',
  parts: (op) => (op.blinking ? [SHARES, 2 * SHARES] : [0, 0]),
  points: (_, part) => [`the cursor on every fourth cell from ${part}`],
  play(op, part) {
    const blinks = part >= SHARES;
    const noInverse = 'B/W' in op.settings && !blinks ? { 'B/W': 0 } : undefined;
    const [text] = op.rams;
    const icons = blinks && op.blinksIcons ? op.rams[op.rams.length - 1].cells : [];
    start(op, { ...randomModes(op), ...(blinks ? op.blinking : STEADY_CURSOR), ...noInverse });
    op.set(blinks ? { ...op.blinking } : STEADY_CURSOR);
    op.keepsCursor = true;
    op.patient = blinks;
    for (const cell of [...text.cells, ...icons].filter((each) => each % SHARES === part % SHARES)) {
      if (text.cells.includes(cell)) op.bringIntoView(cell);
      op.point(cell);
      op.look();
    }
  },
};

export const blinks: Survey = {
  name: 'blinks',
  about: 'blinking under some modes, and under their opposites',
  parts: (op) => (op.blinking ? [hasSlowFrames(op) ? 2 : Math.max(2, wirings(op)), 4 * wirings(op)] : [0, 0]),
  points: (op, part) => [`blinking ${op.blinksIcons && part % 2 === 1 ? 'icons' : 'text'} under opposite modes`],
  play(op, part) {
    const modes = randomModes(op);
    start(op, modes);
    op.keepsCursor = true;
    op.patient = true;
    for (const each of [modes, oppositeModes(op, modes)]) {
      const settings = { ...each, ...op.blinking };
      op.set(settings);
      if (op.blinksIcons && part % 2 === 1) op.point(op.random.pick(op.rams[op.rams.length - 1].cells));
      else op.pointAtGlass();
      op.look(settings);
    }
  },
};

/** Looks under one shape of the frame. Each takes over two frames, so this many outlast a phase of the blink. */
const TOUR = 32;

/** Keeps the scan running, and so the blink, while the other modes and the cursor's place change at random. */
function tour(op: Operator, kept: Readonly<Record<string, number>>, looks: number): void {
  for (const _ of range(looks)) {
    const settings = { ...randomModes(op), ...kept };
    op.set(settings);
    op.pointAtGlass();
    op.look(settings);
  }
}

/** `pairs` crosses two modes. A cursor or a blink is drawn by several at once, and by the line that it is on. */
export const tours: Survey = {
  name: 'tours',
  about: 'a steady or a blinking cursor on many cells, under many modes at once',
  parts: (op) => (op.blinking ? [2, hasSlowFrames(op) ? 8 : 16] : [0, 0]),
  points: (_, part) => [`a ${part % 2 === 0 ? 'steady' : 'blinking'} cursor under many modes at once`],
  play(op, part) {
    const modes = randomModes(op);
    const blinks = part % 2 === 1;
    const noInverse = 'B/W' in op.settings ? { 'B/W': 0 } : undefined;
    const cursor = blinks ? op.blinking : { ...STEADY_CURSOR, ...noInverse };
    const looks = (hasSlowFrames(op) && part < 2 ? TOUR / 4 : TOUR) * (blinks ? 2 : 1);
    start(op, modes);
    op.keepsCursor = true;
    for (const each of [modes, oppositeModes(op, modes)]) {
      const shape = Object.entries(each).filter(([field]) => op.tables.scanFields.includes(field));
      tour(op, { ...Object.fromEntries(shape), ...cursor }, looks);
    }
  },
};
