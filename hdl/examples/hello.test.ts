import { openDut, steps } from 'comseg';
import { expect, onTestFinished, test } from 'vitest';

const { reset, cmd, data, text, read, frames } = steps;

// The first run builds the design, which takes longer than vitest's default of 5 s.
test('the clone shows text, and reads it back', { timeout: 120_000 }, async () => {
  // For your own clone: openDut({ config: 'comseg.yaml' })
  const lcd = await openDut({ chip: 's6a0093', bus: '8080-4' });
  onTestFinished(() => lcd.close());

  await lcd.run(reset(), cmd(0x0e, 0x27)); // oscillator and supplies on
  await lcd.run(cmd(0x80), data(Array(64).fill(0x20))); // RAM powers up unknown
  await lcd.run(cmd(0x80), text('Hello'), cmd(0x29), frames(4)); // display on
  expect(lcd.text[0]).toBe('Hello           ');
  expect(lcd.glass[3].slice(0, 5)).toBe('#####'); // the bar of the H

  const answered = await lcd.run(cmd(0x80), read(3)); // the first read is a dummy
  expect(answered.data.slice(1)).toEqual([0x48, 0x65]);
});
