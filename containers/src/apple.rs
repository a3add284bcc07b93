//! The chunks of AIFF and CAF, which share Core Audio's channel layouts.

use crate::error::Error;
use crate::facts::Facts;
use crate::format::{Content, Harmonics};
use crate::samples::{Encoding, Number, big, field};

pub(crate) fn gather(facts: &mut Facts, name: &[u8; 4], body: &[u8]) {
    match name {
        b"COMM" if body.len() >= 18 => common(facts, body),
        b"desc" if body.len() >= 32 => description(facts, body),
        b"CHAN" | b"chan" => {
            facts.declared = layout(body);
            facts.is_tagged_7_1 = big(field(body, 0, 2)) == 128;
            // An AIFF file does not name its writer, but ffmpeg puts the layout before the format.
            facts.is_by_ffmpeg |= name == b"CHAN" && facts.encoding.is_none();
        }
        b"info" => facts.is_by_ffmpeg |= body.windows(12).any(|text| text == b"encoder\0Lavf"),
        // libambix marks its files with a matrix that makes the full set of the stored channels.
        b"uuid"
            if body.starts_with(&[0x1a, 0xd3, 0x18, 0xc3]) || body.starts_with(b"IEM.AT/AMBIX") =>
        {
            facts.tracks = Some(Content::Other("extended ambiX, which needs its matrix applied"));
        }
        _ => {}
    }
}

fn compressed(name: &[u8]) -> Result<Encoding, Error> {
    Err(Error::Encoding(name.escape_ascii().to_string()))
}

fn common(facts: &mut Facts, body: &[u8]) {
    facts.channels = big(&body[..2]) as usize;
    // An 80-bit float.
    facts.sample_rate = big(&body[10..18]) as f64 * (big(&body[8..10]) as f64 - 16_446.0).exp2();
    let bytes = big(&body[6..8]).div_ceil(8) as usize;
    facts.encoding = Some(match field(body, 18, 4) {
        b"" | b"NONE" | b"twos" | b"in24" | b"in32" => Encoding::new(Number::Signed, bytes, true),
        b"sowt" | b"42ni" | b"42n1" | b"23ni" => Encoding::new(Number::Signed, bytes, false),
        b"raw " => Encoding::new(Number::Unsigned, bytes, true),
        b"fl32" | b"FL32" => Encoding::new(Number::Float, 4, true),
        b"fl64" | b"FL64" => Encoding::new(Number::Float, 8, true),
        other => compressed(other),
    });
}

fn description(facts: &mut Facts, body: &[u8]) {
    (facts.sample_rate, facts.channels) =
        (f64::from_bits(big(&body[..8])), big(&body[24..28]) as usize);
    let (flags, bytes) = (big(&body[12..16]), big(&body[16..20]) as usize / facts.channels.max(1));
    facts.encoding = Some(match &body[8..12] {
        b"lpcm" => Encoding::new(
            if flags & 1 == 1 { Number::Float } else { Number::Signed },
            bytes,
            flags & 2 == 0,
        ),
        other => compressed(other),
    });
}

/// The bits of VST3's mask, by Core Audio's names. Ls and Rs are at the back unless Rls and Rrs are.
fn speakers<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Content {
    const FIRST: [&str; 19] = [
        "L", "R", "C", "LFE", "Rls", "Rrs", "Lc", "Rc", "Cs", "Lsd", "Rsd", "Ts", "Vhl", "Vhc",
        "Vhr", "Ltr", "Ctr", "Rtr", "LFE2",
    ];
    let surround = if names.clone().any(|name| name == "Rls") { 9 } else { 4 };
    let bit = |name: &str| match name {
        "Ls" => Some(surround),
        "Rs" => Some(surround + 1),
        "Ltm" => Some(24),
        "Rtm" => Some(25),
        "Lw" => Some(59),
        "Rw" => Some(60),
        _ => FIRST.iter().position(|known| *known == name).map(|bit| bit as u8),
    };
    names.map(bit).collect::<Option<_>>().map_or(Content::Unsaid, Content::Speakers)
}

fn labelled(labels: &[u64]) -> Content {
    const FIRST: &str = "? L R C LFE Ls Rs Lc Rc Cs Lsd Rsd Ts Vhl Vhc Vhr Ltr Ctr Rtr";
    const ACN: u64 = 2 << 16;
    let name = |label: &u64| match label {
        33..=37 => ["Rls", "Rrs", "Lw", "Rw", "LFE2"][*label as usize - 33],
        49..=54 => ["Ltm", "Ts", "Rtm", "Ltr", "Ctr", "Rtr"][*label as usize - 49],
        _ => FIRST.split(' ').nth(*label as usize).unwrap_or("?"),
    };
    match labels {
        [] => Content::Unsaid,
        [200, 201, 202] | [200, 201, 202, 203] => Content::Ambisonic(Harmonics::Fuma),
        [200, 202, 203, 201] | [500, ..] => Content::Ambisonic(Harmonics::Ambix),
        _ if labels.iter().copied().eq(ACN..ACN + labels.len() as u64) => {
            Content::Ambisonic(Harmonics::Ambix)
        }
        [200..=203 | ACN.., ..] if labels[0] >> 16 != 1 => {
            Content::Other("ambisonics in an order of its own")
        }
        [204 | 205, ..] => Content::Other("mid and side"),
        _ => speakers(labels.iter().map(name)),
    }
}

fn layout(body: &[u8]) -> Content {
    let names = match big(field(body, 0, 2)) {
        0 => {
            let descriptions = body.get(12..).unwrap_or_default().chunks_exact(20);
            return labelled(&descriptions.map(|each| big(&each[..4])).collect::<Vec<_>>());
        }
        1 => return Content::of_mask(big(field(body, 4, 4)), 18),
        104 => return Content::Other("mid and side"),
        107 => return Content::Ambisonic(Harmonics::Fuma),
        190 => return Content::Ambisonic(Harmonics::Ambix),
        191 => return Content::Ambisonic(Harmonics::AcnN3d),
        108 | 132 => "L R Ls Rs",
        109 | 118 => "L R Ls Rs C",
        110 => "L R Ls Rs C Cs",
        113 => "L R C",
        114 => "C L R",
        115 => "L R C Cs",
        116 => "C L R Cs",
        117 => "L R C Ls Rs",
        119 => "L C R Ls Rs",
        120 => "C L R Ls Rs",
        121 => "L R C LFE Ls Rs",
        122 => "L R Ls Rs C LFE",
        123 => "L C R Ls Rs LFE",
        124 => "C L R Ls Rs LFE",
        125 => "L R C LFE Ls Rs Cs",
        126 => "L R C LFE Ls Rs Lc Rc",
        127 => "C Lc Rc L R Ls Rs LFE",
        128 => "L R C LFE Ls Rs Rls Rrs",
        129 => "L R Ls Rs C LFE Lc Rc",
        131 => "L R Cs",
        133 => "L R LFE",
        134 => "L R LFE Cs",
        135 => "L R LFE Ls Rs",
        136 => "L R C LFE",
        137 => "L R C LFE Cs",
        138 => "L R Ls Rs LFE",
        139 => "L R Ls Rs C Cs",
        140 => "L R Ls Rs C Rls Rrs",
        141 => "C L R Ls Rs Cs",
        142 => "C L R Ls Rs Cs LFE",
        143 => "C L R Ls Rs Rls Rrs",
        144 => "C L R Ls Rs Rls Rrs Cs",
        148 => "L R Ls Rs C Lc Rc",
        150 => "L C R",
        151 => "L C R Cs",
        152 => "L C R LFE",
        153 => "L R Cs LFE",
        154 => "L C R Cs LFE",
        155 => "L C R Ls Rs Cs",
        156 => "L C R Ls Rs Rls Rrs",
        157 => "L C R Ls Rs LFE Cs",
        160 => "L C R Ls Rs LFE Rls Rrs",
        183 => "C L R Ls Rs Rls Rrs LFE",
        189 => "L R C LFE Rls Rrs Ls Rs",
        192 => "L R C LFE Ls Rs Rls Rrs Vhl Vhr Ltr Rtr",
        193 => "L R C LFE Ls Rs Rls Rrs Lw Rw Vhl Vhr Ltm Rtm Ltr Rtr",
        194 => "L R C LFE Ls Rs Ltm Rtm",
        195 => "L R C LFE Ls Rs Vhl Vhr Ltr Rtr",
        196 => "L R C LFE Ls Rs Rls Rrs Ltm Rtm",
        _ => return Content::Unsaid,
    };
    speakers(names.split(' '))
}
