import { docExamples } from '../support/doc-examples';

const examples = docExamples();

it('the examples in the manual that need a server run as shown', async () => {
  expect(examples.compile()).toEqual([]);
  for (const program of examples.programs.filter(({ needsServices }) => needsServices))
    await examples.check(program);
});
