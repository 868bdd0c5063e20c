//! `#[derive(Described)]`, for `dotclock-netlist`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{
    Attribute, Data, DeriveInput, Expr, Field, GenericArgument, Lit, PathArguments, Result, Type,
};

/// Collects the doc comments of a struct and its fields, for the Verilog.
///
/// `#[verilog(module = "name")]` on a block, or on the field that holds one, gives it a module of
/// its own. `#[verilog(held_clocks = 2)]` on a register, or on a field of its type, lets another
/// clock read it.
#[proc_macro_derive(Described, attributes(verilog))]
pub fn derive_described(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let input = syn::parse_macro_input!(input as DeriveInput);
    described(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn described(input: &DeriveInput) -> Result<TokenStream> {
    let Data::Struct(data) = &input.data else {
        return Err(syn::Error::new_spanned(&input.ident, "only a struct can be described"));
    };
    let fields = data.fields.iter().map(field_notes).collect::<Result<Vec<_>>>()?;
    let (name, summary, options) =
        (&input.ident, first_paragraph(&input.attrs), options(&input.attrs)?);
    let (impl_generics, type_generics, where_clause) = input.generics.split_for_impl();
    Ok(quote! {
        #[automatically_derived]
        impl #impl_generics ::dotclock_netlist::Described for #name #type_generics #where_clause {
            fn notes() -> ::dotclock_netlist::Notes {
                #[allow(unused_imports)]
                use ::dotclock_netlist::lookup::{None_, Of, Some_};
                let mut notes = ::dotclock_netlist::Notes::default();
                notes.summary = #summary;
                notes.fields = vec![#(#fields),*];
                #options
                notes
            }
        }
    })
}

fn field_notes(field: &Field) -> Result<TokenStream> {
    let name = field.ident.as_ref().map(ToString::to_string).unwrap_or_default();
    let paragraph = first_paragraph(&field.attrs);
    let sentence = paragraph.split_inclusive(". ").next().unwrap_or_default().trim_end();
    let (types, options) = (types_in(&field.ty), options(&field.attrs)?);
    Ok(quote! {{
        let found = [#((&Of::<#types>(::std::marker::PhantomData)).notes()),*];
        let mut notes = ::dotclock_netlist::lookup::first(found);
        notes.note = #sentence;
        #options
        (#name, notes)
    }})
}

/// The type, and those that it holds: the notes on a `DFF<Flags>` are those on `Flags`.
fn types_in(outer: &Type) -> Vec<&Type> {
    let inner = match outer {
        Type::Array(array) => types_in(&array.elem),
        Type::Path(path) => match path.path.segments.last().map(|last| &last.arguments) {
            Some(PathArguments::AngleBracketed(arguments)) => match arguments.args.last() {
                Some(GenericArgument::Type(inner)) if !is_constant(inner) => types_in(inner),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    [outer].into_iter().chain(inner).collect()
}

/// The `N` of `Bits<N>` parses as a type. A name with no small letter is taken for a constant.
fn is_constant(argument: &Type) -> bool {
    let Type::Path(path) = argument else { return false };
    let last = path.path.segments.last();
    last.is_some_and(|last| !last.ident.to_string().contains(char::is_lowercase))
}

fn first_paragraph(attributes: &[Attribute]) -> String {
    let docs = attributes.iter().filter(|attribute| attribute.path().is_ident("doc"));
    let lines = docs.filter_map(|doc| match &doc.meta.require_name_value().ok()?.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
        _ => None,
    });
    let text = lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    text.replace("[`", "`").replace("`]", "`")
}

/// Statements that set what `#[verilog(..)]` gives.
fn options(attributes: &[Attribute]) -> Result<TokenStream> {
    let mut statements = TokenStream::new();
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("verilog")) {
        attribute.parse_nested_meta(|option| {
            let (name, value) = (&option.path, option.value()?.parse::<Lit>()?);
            statements.extend(quote!(notes.#name = Some(#value);));
            Ok(())
        })?;
    }
    Ok(statements)
}
