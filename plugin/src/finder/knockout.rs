//! A knockout between any number of entrants, with a final that is played until one has won twice.

use std::collections::VecDeque;

/// Untrained listeners repeat their own choice poorly, so one final is not enough.
const WINS_IN_FINAL: usize = 2;

#[derive(Clone)]
pub struct Knockout {
    /// The first two meet next, and the winner goes to the back.
    waiting: VecDeque<usize>,
    /// Of the two finalists.
    wins: [usize; 2],
    /// Whether the next two are presented the other way round.
    swapped: bool,
    played: usize,
    random: fastrand::Rng,
}

impl Knockout {
    /// The entrants are numbered from 0, and drawn at random.
    pub fn new(entrants: usize, seed: u64) -> Self {
        let (mut random, mut order) = (fastrand::Rng::with_seed(seed), Vec::from_iter(0..entrants));
        random.shuffle(&mut order);
        Self { waiting: order.into(), wins: [0; 2], swapped: false, played: 0, random }
    }

    pub fn is_final(&self) -> bool {
        self.waiting.len() == 2
    }

    /// A and B, until there is a winner.
    pub fn pair(&self) -> Option<[usize; 2]> {
        let pair = [*self.waiting.front()?, *self.waiting.get(1)?];
        Some(if self.swapped { [pair[1], pair[0]] } else { pair })
    }

    pub fn winner(&self) -> Option<usize> {
        self.waiting.front().copied().filter(|_| self.waiting.len() == 1)
    }

    /// The comparisons made, and the fewest that there will be in all.
    pub fn progress(&self) -> [usize; 2] {
        let in_final =
            if self.waiting.len() > 1 { WINS_IN_FINAL - self.wins[0].max(self.wins[1]) } else { 0 };
        [self.played, self.played + self.waiting.len().saturating_sub(2) + in_final]
    }

    /// `side` is 0 for A and 1 for B.
    pub fn choose(&mut self, side: usize) {
        let place = side ^ usize::from(self.swapped);
        let Some(winner) = self.pair().map(|pair| pair[side]) else { return };
        self.wins[place] += usize::from(self.is_final());
        if !self.is_final() || self.wins[place] == WINS_IN_FINAL {
            self.waiting.drain(..2);
            self.waiting.push_back(winner);
        }
        (self.played, self.swapped) = (self.played + 1, self.random.bool());
    }

    /// Takes out an entrant that turned out to be unusable.
    pub fn withdraw(&mut self, entrant: usize) {
        self.waiting.retain(|other| *other != entrant);
        self.wins = [0; 2];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_steady_chooser_gets_their_favourite_after_meeting_everyone_and_two_finals() {
        for (entrants, seed) in (2..18).zip(0..) {
            let (mut knockout, mut met) = (Knockout::new(entrants, seed), vec![0; entrants]);
            assert_eq!(knockout.progress(), [0, entrants]);
            while let Some([a, b]) = knockout.pair() {
                (met[a], met[b]) = (met[a] + 1, met[b] + 1);
                knockout.choose(usize::from(b < a));
            }
            assert_eq!((knockout.winner(), knockout.progress()), (Some(0), [entrants; 2]));
            assert!(!met.contains(&0));
        }
    }

    #[test]
    fn a_split_final_is_played_a_third_time() {
        let mut knockout = Knockout::new(2, 1);
        for favourite in [0, 1, 1] {
            assert_eq!(knockout.winner(), None);
            knockout.choose(usize::from(knockout.pair().unwrap()[1] == favourite));
        }
        assert_eq!(knockout.winner(), Some(1));
    }
}
