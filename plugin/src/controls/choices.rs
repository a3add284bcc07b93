//! The choice parameters' lists. A list is its parameter's range, so none may ever be lengthened:
//! that would shift its automation.

use nice_plug::prelude::Enum;

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Tone {
    #[id = "neutral"]
    Neutral,
    #[id = "measured"]
    Measured,
}

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Quality {
    #[id = "eco"]
    Eco,
    #[id = "standard"]
    Standard,
    #[id = "high"]
    High,
}

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Mirror {
    #[id = "auto"]
    Auto,
    #[id = "off"]
    Off,
    #[id = "on"]
    On,
}

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    #[id = "auto"]
    Auto,
    #[id = "quad"]
    Quad,
    #[id = "5.1"]
    #[name = "5.1"]
    Surround51,
    #[id = "7.1"]
    #[name = "7.1"]
    Surround71,
    #[id = "5.1.4"]
    #[name = "5.1.4"]
    Surround514,
    #[id = "7.1.4"]
    #[name = "7.1.4"]
    Surround714,
    #[id = "9.1.6"]
    #[name = "9.1.6"]
    Surround916,
    #[id = "custom"]
    Custom,
}

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum ChannelOrder {
    #[id = "wav"]
    #[name = "WAV/VST3"]
    Wav,
    #[id = "dolby"]
    Dolby,
    #[id = "original"]
    #[name = "Auricle 0.1"]
    Original,
}

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    #[id = "off"]
    Off,
    #[id = "orbit"]
    Orbit,
    #[id = "swing"]
    Swing,
    #[id = "figure-eight"]
    #[name = "Figure eight"]
    FigureEight,
    #[id = "spiral"]
    Spiral,
    #[id = "fly-by"]
    #[name = "Fly-by"]
    FlyBy,
    #[id = "wander"]
    Wander,
}

/// Each one's place in the list is its order.
#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Output {
    #[id = "binaural"]
    Binaural,
    #[id = "ambix1"]
    #[name = "ambiX 1"]
    Ambix1,
    #[id = "ambix2"]
    #[name = "ambiX 2"]
    Ambix2,
    #[id = "ambix3"]
    #[name = "ambiX 3"]
    Ambix3,
}

impl Output {
    pub fn channels(self) -> usize {
        (self as usize + 1).pow(2).max(2)
    }
}
