import test from 'ava';
import { bundledNames } from '../src/io/run-file/presets.js';
import { statedTime } from './examples.js';

test('every example says what it is for, and then how long it takes', (t) => {
  t.deepEqual(
    bundledNames('inputs').filter((name) => !statedTime(name)),
    [],
    'End the head comment with a line such as "# Takes about 5 s on two cores."',
  );
});
