import type { Chip } from '../../../models/chip.js';
import { drawGlass } from '../../report/glass.js';
import type { ScenarioResult } from '../../report/result.js';
import { reportBody, reportHeading, scenarioReport } from '../../report/text.js';

type Explain = (failure: ScenarioResult) => Promise<ScenarioResult>;

/**
 * Prints a run's results as they come. The first failure's heading is printed at once, and the rest of its report once
 * its cause has been looked for. Later results wait behind it.
 */
export class Announcer {
  private failure: ScenarioResult | undefined;
  private explained: ScenarioResult | undefined;
  private explaining: Promise<void> = Promise.resolve();
  /** The results that came while the first failure was being explained. */
  private waiting: ScenarioResult[] | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly say: (text: string) => void,
    private readonly options: { readonly glass?: boolean; readonly explain?: Explain },
  ) {}

  add(result: ScenarioResult): void {
    const { explain } = this.options;
    if (this.waiting) this.waiting.push(result);
    else if (explain && result.verdict === 'fail' && !this.failure) this.begin(result, explain);
    else this.print(scenarioReport(this.chip, result), result);
  }

  /** Resolves once no failure is being explained. */
  ready(): Promise<void> {
    return this.explaining;
  }

  /** Prints all that is waiting, with the first failure explained or not. */
  flush(): void {
    const { waiting, failure } = this;
    if (!waiting || !failure) return;
    this.waiting = undefined;
    this.print(reportBody(this.chip, this.explained ?? failure), failure);
    for (const result of waiting) this.add(result);
  }

  /** The results, with the first failure as it was explained. */
  completed(results: readonly ScenarioResult[]): ScenarioResult[] {
    return results.map((result) => (result === this.failure ? (this.explained ?? result) : result));
  }

  private begin(failure: ScenarioResult, explain: Explain): void {
    this.failure = failure;
    this.waiting = [];
    this.say(reportHeading(failure));
    this.explaining = explain(failure).then((explained) => {
      this.explained = explained;
      this.flush();
    });
  }

  private print(report: string, result: ScenarioResult): void {
    this.say(report);
    if (this.options.glass) this.say(drawGlass(result.glass));
  }
}
