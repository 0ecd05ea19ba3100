import type { Inquiry } from '../../../tracer/analysis/history/histories.ts';
import { nearestNames, noMatchSentences } from '../../../tracer/analysis/history/no-match.ts';
import { howToFollow, shareWords } from '../../../tracer/story/history-words.ts';
import { prose } from '../../timeline/widgets/prose.ts';
import { el, fill, type Child } from '../dom.ts';
import type { RunModel } from '../run-model.ts';
import type { Position, Selection } from '../selection.ts';
import './history-panel.css';

export interface HistoryPanel {
  element: HTMLElement;
  show(model: RunModel, position: Position): void;
}

/** The history of a member of the story's own class, and not that of a subclass. */
export function historyOfMember(
  model: RunModel,
  { story }: Position,
  member: string,
): { inquiry: Inquiry; nth: number } | undefined {
  const named = story.kind === 'module' ? undefined : model.inquiry(`${story.className}.${member}`);
  const inquiry = named ?? model.inquiry(member);
  const own = inquiry?.histories.findIndex(({ owners }) => owners[0] === story.className) ?? 0;
  return inquiry && { inquiry, nth: Math.max(0, own) };
}

/** Answers for the chosen history or member, above the timeline. */
export function createHistoryPanel(onOpen: (selection: Selection) => void): HistoryPanel {
  const element = el('section', { class: 'history-panel', 'aria-label': 'History', hidden: true });
  const opener = (history: string, nth: number, text: string): HTMLElement =>
    el('button', { class: 'link', onclick: () => onOpen({ history, nth }) }, text);

  function picker({ name, histories }: Inquiry, chosen: number): Child {
    const select = el(
      'select',
      {
        'aria-label': 'History',
        onchange: () => onOpen({ history: name, nth: select.selectedIndex }),
      },
      histories.map((history, nth) =>
        el(
          'option',
          { selected: nth === chosen },
          [`${nth + 1}. ${history.subject}`, shareWords(history)].filter(Boolean).join(', '),
        ),
      ),
    );
    return histories.length > 1 && select;
  }

  function contents(model: RunModel, position: Position): Child[] {
    const { history, member, view } = position;
    const told = model.inquiry(history);
    const chosen = told
      ? { inquiry: told, nth: position.nth! }
      : member !== undefined && view === 'timeline' && historyOfMember(model, position, member);
    if (!chosen) {
      const followed = model.inquiry(model.trace.followed?.name);
      if (!followed) return [];
      return followed.histories.length > 0
        ? [opener(followed.name, 0, `The history of ${followed.name}`)]
        : [
            el(
              'p',
              {},
              prose(
                noMatchSentences(model.trace, followed, nearestNames(model.trace, followed)).join(
                  ' ',
                ),
              ),
            ),
          ];
    }
    const { inquiry, nth } = chosen;
    const sentences = inquiry.histories[nth]?.answer.sentences ?? [];
    const rest = `This run kept only constructions and early uses. To follow it to the end: ${howToFollow(model.trace, inquiry.name)}`;
    return [
      el(
        'div',
        { class: 'history-text' },
        sentences.length > 0 && el('p', { class: 'history-answer' }, prose(sentences.join(' '))),
        !inquiry.isWhole && el('p', { class: 'muted' }, prose(rest)),
      ),
      told
        ? picker(inquiry, nth)
        : sentences.length > 0 && opener(inquiry.name, nth, 'Draw its history'),
    ];
  }

  return {
    element,
    show(model, position) {
      const hadFocus = element.contains(document.activeElement);
      fill(element, contents(model, position));
      element.hidden = !element.hasChildNodes();
      if (hadFocus) element.querySelector<HTMLElement>('select, button')?.focus();
    },
  };
}
