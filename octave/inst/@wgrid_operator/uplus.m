function operator = uplus(operator)
end
